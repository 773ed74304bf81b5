package bound

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/lp"
)

// violation is the least by which the flow must break a row for the row to be added.
const violation = 0.01

// separate adds rows that the flow breaks, and returns their number.
func (s *subproblem) separate(ctx context.Context, random *rand.Rand) int {
	before := len(s.rows)
	s.separateParents()
	s.separateChildren()
	f := newFlowNetwork(s)
	room := s.maxEntries - s.entries()
	// In random order, the terminals that have had their turn are soon near every other.
	terminals := s.terminals()
	for _, i := range random.Perm(len(terminals)) {
		if ctx.Err() != nil || room < 0 {
			break
		}
		for _, cut := range f.cuts(terminals[i]) {
			s.addIfBroken(cut, nil, 1)
			room -= len(cut)
		}
	}
	s.mergeRows()
	return len(s.rows) - before
}

func (s *subproblem) addIfBroken(plus, minus []int32, least int8) bool {
	broken := s.total(plus)-s.total(minus) < float64(least)-violation
	if broken {
		s.rows = append(s.rows, row{plus: slices.Clone(plus), minus: slices.Clone(minus), least: least, status: lp.Basic})
	}
	return broken
}

// separateParents finds the rows that say that an arc needs a parent above it, and one that its
// head would not rather hang from.
func (s *subproblem) separateParents() {
	g := s.graph
	shortcuts := layered.NewShortcuts(g.Problem)
	var above, same []int32
	for i := range int32(len(g.Arcs)) {
		a := &g.Arcs[i]
		if s.flow[i] < violation || a.Tail == layered.Root {
			continue
		}
		shortcuts.Into(g.Nodes[a.Head].Vertex)
		above, same = above[:0], append(same[:0], i)
		for node := a.Tail; node != core.None; node = g.Earlier[node] {
			for up, end := g.In(node); up < end; up++ {
				if !shortcuts.Bypasses(g.Nodes[g.Arcs[up].Tail].Vertex, &g.Arcs[up], a) {
					above = append(above, up)
				}
			}
			if g.Exact() {
				break
			}
			for _, other := range g.Out(node) {
				if other != i && g.Origin[other] == g.Origin[i] {
					same = append(same, other)
				}
			}
		}
		s.addIfBroken(above, same, 0)
	}
	s.work += int64(4 * len(g.Arcs))
}

// separateChildren finds the rows that say that a vertex that is not required has at most one
// parent, and then needs a child.
func (s *subproblem) separateChildren() {
	g := s.graph
	var in, out []int32
	for v, required := range s.required {
		if required {
			continue
		}
		if in = s.appendEntering(in[:0], core.Vertex(v)); s.total(in) < violation {
			continue
		}
		if s.addIfBroken(nil, in, -1) {
			s.rows[len(s.rows)-1].oneParent = true
		}
		in, out = in[:0], out[:0]
		for _, node := range slices.Backward(g.Copies(core.Vertex(v))) {
			if g.Exact() {
				in, out = in[:0], out[:0]
			}
			in, out = s.appendIn(in, node), append(out, g.Out(node)...)
			if s.addIfBroken(out, in, 0) && !g.Exact() {
				break
			}
		}
	}
	s.work += int64(6 * len(g.Arcs))
}
