// Package embed maps each variable of a model to a chain of qubits, so that chains are
// connected and disjoint and a coupler joins the chains of any two coupled variables.
//
// Like Cai, Macready and Roy ("A practical heuristic for finding graph minors", 2014), [Find]
// lets chains overlap and reroutes them along cheapest paths. It reroutes parts of chains
// as moves of simulated annealing, while the price of a shared qubit rises until none is shared.
// Dense models also start from a clique embedding.
package embed
