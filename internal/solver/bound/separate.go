package bound

import (
	"context"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// violation is the least by which the flow must break a row for the row to be added.
const violation = 0.01

// separate adds rows that the flow breaks, and returns their number.
func (s *subproblem) separate(ctx context.Context, adjacency graph.Adjacency) int {
	before := len(s.rows)
	s.separateLocally(adjacency)
	f := newFlowNetwork(s)
	room := s.maxEntries - s.entries()
	for _, t := range s.terminals() {
		if ctx.Err() != nil || room < 0 {
			break
		}
		for _, r := range f.cuts(t) {
			s.rows = append(s.rows, r)
			room -= len(r.plus)
		}
	}
	s.mergeRows()
	return len(s.rows) - before
}

// separateLocally finds two kinds of rows: an arc needs a parent above it that its head would
// not rather hang from, and a vertex that is not required needs a child.
func (s *subproblem) separateLocally(adjacency graph.Adjacency) {
	g := s.graph
	preferred := make([]bool, len(s.required))
	add := func(plus, minus []int32) {
		if s.total(minus)-s.total(plus) > violation {
			s.rows = append(s.rows, row{plus: append([]int32(nil), plus...), minus: append([]int32(nil), minus...)})
		}
	}
	var arcs []int32
	for i, a := range g.Arcs {
		if s.flow[i] < violation || a.Tail == layered.Root {
			continue
		}
		v := g.Nodes[a.Head].Vertex
		mark := func(on bool) {
			preferred[v] = on
			for _, next := range adjacency[v] {
				if next.Cost > a.Cost {
					return
				}
				preferred[next.To] = on
			}
		}
		mark(true)
		arcs = arcs[:0]
		for above, end := g.In(a.Tail); above < end; above++ {
			if !preferred[g.Nodes[g.Arcs[above].Tail].Vertex] {
				arcs = append(arcs, above)
			}
		}
		mark(false)
		add(arcs, []int32{int32(i)})
	}
	for node := layered.Root + 1; int(node) < len(g.Nodes); node++ {
		if !s.required[g.Nodes[node].Vertex] {
			arcs = arcs[:0]
			for a, end := g.In(node); a < end; a++ {
				arcs = append(arcs, a)
			}
			add(g.Out(node), arcs)
		}
	}
	s.work += int64(8 * len(g.Arcs))
}
