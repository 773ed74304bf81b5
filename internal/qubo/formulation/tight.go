package formulation

import (
	"context"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// maxPrunedArcs is the most arcs that Tight examines one by one. It keeps counting quick, and
// a larger model is beyond every sampler with or without those reductions.
const maxPrunedArcs = 300_000

// Tight returns our QUBO: only the arcs that an optimum may need, and for each constraint a
// penalty just above the cost of mending it. The instance must be feasible.
func Tight(in *graph.Instance) (*Model, error) {
	shifted, _ := in.Nonnegative()
	spans := usefulSpans(shifted, shifted.Adjacency())
	if layered.Count(spans) <= maxPrunedArcs {
		spans = layered.UnrollInstance(context.Background(), shifted).Spans(shifted.Grain())
	}
	return TightOver(in, spans)
}

// TightOver returns Tight with the given variables, which carry the costs of in.Nonnegative and
// hold an optimal tree. Penalty and Offset do not depend on them.
func TightOver(in *graph.Instance, spans []layered.Span) (*Model, error) {
	shifted, constant := in.Nonnegative()
	w := &tightWeights{
		paths: newRootPaths(shifted), margin: shifted.Grain(), depth: int32(in.Depth()),
		required: in.Required(), freeParent: make([]bool, in.Vertices()),
	}
	for _, s := range spans {
		w.freeParent[s.To] = w.freeParent[s.To] || s.Cost == 0
	}
	m := &Model{Penalty: w.margin, instance: shifted, original: in, required: w.required, spans: spans, weights: w}
	for _, t := range in.Terminals {
		m.Penalty = max(m.Penalty, w.missing(t))
	}
	return m.finish(constant)
}

type tightWeights struct {
	paths *rootPaths
	// margin is the least by which the costs of two trees can differ.
	margin   int64
	depth    int32
	required []bool
	// freeParent marks vertices with an arc of no cost. Elsewhere, a second parent's own cost
	// is penalty enough.
	freeParent []bool
}

func (w *tightWeights) missing(t graph.Vertex) int64 { return w.orphan(t, w.depth) }

func (w *tightWeights) orphan(v graph.Vertex, depth int32) int64 {
	return w.paths.cost(v, depth) + w.margin
}

func (w *tightWeights) rivalry(v graph.Vertex) rivalry {
	if w.required[v] || w.freeParent[v] {
		return allPairs
	}
	return sameDepth
}

// rivals takes back the rewards that a second parent would collect.
func (w *tightWeights) rivals(v graph.Vertex, depth int32, children int64) int64 {
	weight := multiply(children, w.orphan(v, depth))
	if w.required[v] {
		weight = add(weight, w.missing(v))
	}
	if w.freeParent[v] {
		weight = add(weight, w.margin)
	}
	return weight
}
