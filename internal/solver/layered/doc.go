// Package layered turns a problem with limits into a graph without: each vertex has a copy for
// each range of distances from the root that is told apart. An arc between copies is a variable
// of the bounds, and under a hop limit of the QUBOs too.
//
// Every reduction here keeps the canonical optima: the cheapest trees that have, among all
// cheapest trees, the least sum of distances, and then the fewest arcs. docs/formulations.md has
// the proofs.
package layered
