// Package topology describes which qubits of an annealer are coupled: the ideal Chimera,
// Pegasus and Zephyr graphs with D-Wave's linear labels, and the working graph of any solver.
//
// The three families share one geometry. A qubit is a horizontal or vertical [Segment] in a
// square grid, coupled to the qubits that it crosses and to the next qubit on its line.
package topology
