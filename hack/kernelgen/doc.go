// Command kernelgen writes the annealer's AVX-512 and AVX2 kernels with avo.
// Run it with "go generate ./internal/qubo/anneal".
//
// Each kernel must match sweepPortable in internal/qubo/anneal bit for bit, and that
// function is the place to start reading. sweep.go has the loops that all
// kernels share; avx512.go and avx2.go have the vector work.
package main
