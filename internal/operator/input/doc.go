// Package input reads and checks the graph or QUBO of a spec, and freezes it for the pods.
package input
