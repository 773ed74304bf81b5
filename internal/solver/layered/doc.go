// Package layered unrolls an instance by depth: one copy of each vertex for each depth it can
// have. An arc between copies is a variable of the QUBOs and of the bounds alike.
//
// Every reduction here keeps the canonical optima: the cheapest trees that have, among all
// cheapest trees, the least sum of depths. docs/formulations.md has the proofs.
// Costs must not be negative.
package layered
