// Package solver finds the cheapest tree on CPUs and proves how good it is. It translates an
// instance into the core problem, decides which methods suit each part of that, and shares the
// threads among them. The methods are in the packages below it.
//
// Instances must be feasible and have no negative cost.
package solver
