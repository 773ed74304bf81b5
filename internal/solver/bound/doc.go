// Package bound proves how cheap a tree can be.
//
// It solves the directed cut relaxation on the layered graph (Gouveia, Simonetti and Uchoa, 2011):
// by dual ascent first, then by a first-order LP method with cutting planes, then by branching.
// Floating point only proposes multipliers. Every bound, and every arc removed by one, is
// computed from them in integers, so no rounding error can make a proof false.
//
// Instances must be feasible and have no negative cost.
package bound
