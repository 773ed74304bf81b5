package bound

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/lp"
)

// violation is the least by which the flow must break a row for the row to be added.
const violation = 0.01

// cuttingWork bounds one round's search for cuts, so that other methods get their turns.
const cuttingWork = 400e6

// separate adds rows that the flow breaks, and returns their number.
func (s *subproblem) separate(ctx context.Context, random *rand.Rand) int {
	before := len(s.rows)
	s.separateParents()
	s.separateChildren()
	s.separateCuts(ctx, random)
	s.mergeRows()
	return len(s.rows) - before
}

// separateCuts finds sets of nodes around terminals that less than a unit of flow enters.
func (s *subproblem) separateCuts(ctx context.Context, random *rand.Rand) {
	// In random order, the terminals that have had their turn are soon near every other.
	terminals := s.terminals()
	random.Shuffle(len(terminals), func(i, j int) { terminals[i], terminals[j] = terminals[j], terminals[i] })
	// Paths on exact layers are short, so any cut will do.
	var creeping []int32
	if !s.graph.Exact() {
		creeping = s.columns()
	}
	network, cuts := newFlowNetwork(s.graph, s.flow, creeping), make([][][]int32, len(terminals))
	var next, room, work atomic.Int64
	room.Store(int64(s.maxEntries - s.entries()))
	s.crew.each(runtime.GOMAXPROCS(0), func(int) {
		finder := sync.OnceValue(network.newCutFinder)
		for i := next.Add(1) - 1; i < int64(len(terminals)) && room.Load() >= 0 && work.Load() < cuttingWork && ctx.Err() == nil; i = next.Add(1) - 1 {
			f := finder()
			f.work = 0
			for _, cut := range f.cuts(terminals[i]) {
				cuts[i] = append(cuts[i], cut)
				room.Add(-int64(len(cut)))
			}
			work.Add(f.work)
		}
	})
	for _, cut := range slices.Concat(cuts...) {
		s.addIfBroken(cut, nil, 1)
	}
	s.work += work.Load() + int64(10*len(network.pipes))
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
