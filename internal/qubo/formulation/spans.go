package formulation

import (
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// allSpans returns both directions of every edge at every depth from 2 to depth, and the
// edges of the root at depth 1. Spans are sorted by (From, To).
func allSpans(in *graph.Instance, depth int32) []layered.Span {
	spans := make([]layered.Span, 0, 2*len(in.Edges))
	for _, e := range in.Edges {
		for _, ends := range [2][2]graph.Vertex{{e.U, e.V}, {e.V, e.U}} {
			s := layered.Span{From: ends[0], To: ends[1], First: 2, Last: depth, Cost: e.Cost}
			if s.From == in.Root {
				s.First, s.Last = 1, 1
			}
			if s.To != in.Root && s.Len() > 0 {
				spans = append(spans, s)
			}
		}
	}
	// Edges are sorted, so each vertex's spans are in order already.
	sorted := make([]layered.Span, len(spans))
	for at, i := range core.NewIndex(in.Vertices(), len(spans), func(i int) int32 { return spans[i].From }).Items {
		sorted[at] = spans[i]
	}
	return sorted
}

// usefulSpans narrows allSpans to the depths that the root can reach and from which a terminal
// can be reached, and drops arcs that are no cheaper than an edge from the root.
func usefulSpans(in *graph.Instance, adjacency graph.Adjacency) []layered.Span {
	fromRoot, toTerminal := adjacency.Hops(in.Root), adjacency.Hops(in.Terminals...)
	depth := int32(in.Depth())
	spans := allSpans(in, depth)
	useful := spans[:0]
	for _, s := range spans {
		s.First, s.Last = max(s.First, fromRoot[s.From]+1), min(s.Last, depth-toTerminal[s.To])
		if fromRoot[s.To] == 1 && s.From != in.Root {
			if direct, _ := in.Cost(in.Root, s.To); direct <= s.Cost {
				continue
			}
		}
		if s.Len() > 0 {
			useful = append(useful, s)
		}
	}
	return useful
}
