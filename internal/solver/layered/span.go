package layered

import (
	"cmp"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Span stands for the arcs that hang To under From at each depth from First to Last.
// Spans take room in proportion to the edges, however deep trees may be.
type Span struct {
	From, To    graph.Vertex
	First, Last int32
	Cost        int64
}

// Len returns the number of arcs.
func (s Span) Len() int64 { return int64(s.Last) - int64(s.First) + 1 }

// Count returns the number of arcs in all spans.
func Count(spans []Span) int64 {
	var arcs int64
	for _, s := range spans {
		arcs += s.Len()
	}
	return arcs
}

// AllSpans returns both directions of every edge at every depth from 2 to depth, and the
// edges of the root at depth 1. Spans are sorted by (From, To).
func AllSpans(in *graph.Instance, depth int32) []Span {
	spans := make([]Span, 0, 2*len(in.Edges))
	for _, e := range in.Edges {
		for _, ends := range [2][2]graph.Vertex{{e.U, e.V}, {e.V, e.U}} {
			s := Span{From: ends[0], To: ends[1], First: 2, Last: depth, Cost: e.Cost}
			if s.From == in.Root {
				s.First, s.Last = 1, 1
			}
			if s.To != in.Root && s.Len() > 0 {
				spans = append(spans, s)
			}
		}
	}
	// Edges are sorted, so each vertex's spans are in order already.
	sorted := make([]Span, len(spans))
	for at, i := range newIndex(in.Vertices(), len(spans), func(i int) int32 { return spans[i].From }).items {
		sorted[at] = spans[i]
	}
	return sorted
}

// UsefulSpans narrows AllSpans to the depths that the root can reach and from which a terminal
// can be reached, and drops arcs that are no cheaper than an edge from the root.
func UsefulSpans(in *graph.Instance, adjacency graph.Adjacency) []Span {
	fromRoot, toTerminal := adjacency.Hops(in.Root), adjacency.Hops(in.Terminals...)
	depth := int32(in.Depth())
	spans := AllSpans(in, depth)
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

// Spans returns the graph's arcs, sorted by (From, To, First).
func (g *Graph) Spans() []Span {
	spans := make([]Span, len(g.Arcs))
	for i, a := range g.Arcs {
		head := g.Nodes[a.Head]
		spans[i] = Span{From: g.Nodes[a.Tail].Vertex, To: head.Vertex, First: head.Depth, Last: head.Depth, Cost: a.Cost}
	}
	sortSpans(spans)
	joined := spans[:0]
	for _, s := range spans {
		if last := len(joined) - 1; last >= 0 && joined[last].From == s.From && joined[last].To == s.To && joined[last].Last+1 == s.First {
			joined[last].Last = s.Last
		} else {
			joined = append(joined, s)
		}
	}
	return slices.Clone(joined)
}

func sortSpans(spans []Span) {
	slices.SortFunc(spans, func(a, b Span) int {
		switch {
		case a.From != b.From:
			return cmp.Compare(a.From, b.From)
		case a.To != b.To:
			return cmp.Compare(a.To, b.To)
		}
		return cmp.Compare(a.First, b.First)
	})
}
