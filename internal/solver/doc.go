// Package solver finds the cheapest tree on CPUs and proves how good it is. It shares the threads
// between the tree search and the prover, which are in the packages below it.
//
// Instances must be feasible and have no negative cost.
package solver
