package solver

import (
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/bound"
)

// MemoryEstimate returns the bytes that a Solver needs at its peak, garbage included.
func MemoryEstimate(in *graph.Instance, threads int) int64 {
	arcs := 2 * int64(len(in.Edges))
	if in.Depth() < in.Vertices()-1 {
		arcs = max(arcs, min(arcs*int64(min(in.Depth(), maxLayers)), maxExactArcs))
	}
	return bound.MemoryEstimate(arcs, threads)
}
