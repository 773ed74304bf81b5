package pipeline

import (
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver"
)

// MemoryEstimate returns the bytes that one shard needs at its peak, garbage included, beyond
// the program itself. `make bench-scale` prints it beside what is measured.
func MemoryEstimate(in *graph.Instance, o Options) int64 {
	// These hold the instance, its trees and their reports.
	const perVertex, perEdge = 400, 200
	bytes := perVertex*int64(in.Vertices()) + perEdge*int64(len(in.Edges)) + solver.MemoryEstimate(in, o.threads())
	if o.samples() {
		if model, err := Describe(in, o); err == nil {
			if o.UsesQPU() {
				model.Variables, model.Couplers = min(model.Variables, limits.MaxQPUVariables), min(model.Couplers, limits.MaxQPUCouplers)
				bytes += qpuMemory
			}
			bytes += SamplerMemory(model.Variables, min(model.Couplers, limits.MaxCouplers))
		}
	}
	return bytes
}

// qpuMemory covers a solver's working graph, the embedder and an answer.
const qpuMemory = 64 << 20

// SamplerMemory returns the bytes that a model of that size and its annealer need.
func SamplerMemory(variables, couplers int64) int64 { return 2000*variables + 100*couplers }
