// Package mip writes an instance as a mixed-integer program, so that any MIP solver can check
// an answer. It shares no reduction or bound with the solver.
//
// The variables are Liu and Dinneen's: x(u,v,d) is 1 when u is the parent of v and v is d hops
// from the root. The objective is the sum of the chosen arcs' costs, and the constraints are:
//
//	Σ x(u,v,d) over u and d = 1           for each terminal v
//	Σ x(u,v,d) over u and d ≤ 1           for each other vertex v
//	x(u,v,d) ≤ Σ x(w,u,d−1) over w ≠ v    for each variable with d ≥ 2
//
// A variable is left out only when hop counts rule it out: u is more than d−1 hops from the
// root, or no terminal is within the hops that remain below v.
//
// With no hop limit the variables have no depth, and a flow to each terminal, which may use only
// chosen arcs, takes the place of the third kind of constraint.
package mip
