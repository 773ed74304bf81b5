package layered

import (
	"cmp"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Span stands for the arcs that hang To under From at each depth from First to Last.
// Spans take room in proportion to the edges, however deep trees may be.
type Span struct {
	From, To    core.Vertex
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

// Spans returns the arcs of an unrolled translation, sorted by (From, To, First), with their costs
// multiplied by grain.
func (g *Graph) Spans(grain int64) []Span {
	spans := make([]Span, len(g.Arcs))
	for i, a := range g.Arcs {
		head := g.Nodes[a.Head]
		spans[i] = Span{From: g.Nodes[a.Tail].Vertex, To: head.Vertex, First: int32(head.Distance), Last: int32(head.Distance), Cost: a.Cost * grain}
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
