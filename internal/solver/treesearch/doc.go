// Package treesearch anneals over valid trees only: the states in which the QUBO pays no penalty.
//
// A move cuts a few subtrees loose and joins them again by their cheapest paths within the hop
// limit. It costs time in proportion to what it touches, never to the graph or to the limit.
// Instances must be feasible and have no negative cost.
package treesearch
