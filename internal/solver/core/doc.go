// Package core defines the one problem that the solver knows: directed arcs, each with a cost and
// a length, one root, terminals, and a limit on each vertex's distance from the root. The
// literature calls it the rooted delay-constrained Steiner tree problem.
//
// Where a function reports work, a unit is repeatable and takes about a nanosecond.
package core
