// Package bound proves how cheap a tree can be, by branch and cut.
//
// It solves the directed cut relaxation on a layered graph (Gouveia, Simonetti and Uchoa, 2011):
// by dual ascent first, then by an LP with cutting planes, then by branching. A coarse graph is
// refined wherever the LP's paths are too long. Floating point only proposes multipliers. Every
// bound, and every arc removed by one, is computed from them in integers, so no rounding error can
// make a proof false.
package bound
