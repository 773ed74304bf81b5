// Suite runs the solver on tables of public problems, beside any peers that it is given, and
// prints Markdown tables. docs/benchmarks.md gives the method.
//
// It fails if the solvers and the known costs contradict each other.
package main
