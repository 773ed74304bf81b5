package formulation

import (
	"math"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Paper returns the QUBO that the listing in Liu and Dinneen, "Solving the Bounded-Depth Steiner
// Tree Problem using an Adiabatic Quantum Computer", computes. Nothing is removed.
func Paper(in *graph.Instance) (*Model, error) {
	if in.MaxDepth > math.MaxInt32 {
		return nil, ErrTooLarge
	}
	shifted, constant := in.Nonnegative()
	var dearest int64
	for _, e := range shifted.Edges {
		dearest = max(dearest, e.Cost)
	}
	// The paper's "+ 1" is a whole unit of cost, whatever the decimal places.
	one := int64(1)
	for range in.Scale {
		one *= 10
	}
	n := int64(in.Vertices())
	a := add(multiply(n-1, dearest), one)

	m := &Model{
		Penalty: a, instance: shifted, original: in, required: in.Required(),
		spans: allSpans(shifted, int32(in.MaxDepth)),
	}
	m.weights = paperWeights{a: a, na: multiply(n, a), required: m.required}
	return m.finish(constant)
}

type paperWeights struct {
	a, na    int64
	required []bool
}

func (w paperWeights) missing(graph.Vertex) int64       { return w.na }
func (w paperWeights) orphan(graph.Vertex, int32) int64 { return w.a }

func (w paperWeights) rivalry(v graph.Vertex) rivalry {
	if w.required[v] {
		return allPairs
	}
	return differentParents
}

func (w paperWeights) rivals(v graph.Vertex, _ int32, _ int64) int64 {
	if w.required[v] {
		return multiply(2, w.na)
	}
	return w.na
}
