// Package emulator serves D-Wave's Solver API for one emulated QPU.
//
// It enforces the solver's working graph, ranges and limits, and samples by simulated annealing.
// It models no quantum effect, and the times that it reports come from the solver's timing
// model. Its solver always has the tag "emulated".
//
// An [Emulator] is an [net/http.Handler] whose endpoint is [BasePath]. Its methods inject faults
// and list what was submitted, for tests of a client.
package emulator
