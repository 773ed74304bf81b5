// Package formulation writes an instance as a QUBO, and reads samples back as trees.
//
// A variable x(u,v,d) says that v hangs from u at depth d. Variables are ordered by (u, v, d).
// Building a Model only counts them, in near-linear time; Expand lists the couplers.
// docs/formulations.md defines both formulations and proves them correct.
package formulation
