package bound

import (
	"context"
	"iter"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// subproblem is the trees that use only some arcs and hold some vertices, with all that has been
// learnt about them. Costs are in grains: multiples of the costs' greatest common divisor.
type subproblem struct {
	graph    *layered.Graph
	required []bool
	// bound is a cost that no canonical optimum in here beats.
	bound int64

	// rows, flow and weight are the state of the LP. reduced is its last reduced costs.
	rows    []row
	flow    []float64
	reduced []float64
	weight  float64
	// price is the multiplier of each vertex's "one parent" row.
	price []float64

	// work counts elementary steps. It stands in for time where results must be repeatable.
	work       int64
	maxEntries int
}

func newSubproblem(in *graph.Instance, g *layered.Graph) *subproblem {
	return &subproblem{graph: g, required: in.Required(), maxEntries: int(entryLimit(int64(len(g.Arcs))))}
}

func (s *subproblem) root() graph.Vertex { return s.graph.Nodes[layered.Root].Vertex }

// entering yields the ranges of the arcs into a vertex's copies.
func (s *subproblem) entering(v graph.Vertex) iter.Seq2[int32, int32] {
	return func(yield func(first, end int32) bool) {
		for _, node := range s.graph.Copies(v) {
			if !yield(s.graph.In(node)) {
				return
			}
		}
	}
}

// terminals returns the required vertices other than the root.
func (s *subproblem) terminals() []graph.Vertex {
	var terminals []graph.Vertex
	for v, required := range s.required {
		if required && graph.Vertex(v) != s.root() {
			terminals = append(terminals, graph.Vertex(v))
		}
	}
	return terminals
}

func (s *subproblem) entries() int {
	entries := 0
	for _, r := range s.rows {
		entries += len(r.plus) + len(r.minus)
	}
	return entries
}

func (s *subproblem) bytes() int64 {
	return int64(40*len(s.graph.Arcs) + 24*len(s.graph.Nodes) + 5*len(s.required) + 64*len(s.rows) + 4*s.entries())
}

// drop removes arcs, and those that they make useless. It replaces every slice that it changes,
// so a copy of a subproblem can drop arcs on its own.
func (s *subproblem) drop(ctx context.Context, adjacency graph.Adjacency, dropped []bool) {
	s.graph.Prune(ctx, adjacency, s.required, dropped)
	s.work += int64(100*len(dropped) + 2*s.entries())
	number := make([]int32, len(dropped))
	var kept int32
	for i := range dropped {
		if number[i] = kept; !dropped[i] {
			kept++
		}
	}
	free := make([]int32, 0, s.entries())
	renumber := func(arcs []int32) []int32 {
		start := len(free)
		for _, a := range arcs {
			if !dropped[a] {
				free = append(free, number[a])
			}
		}
		return free[start:len(free):len(free)]
	}
	s.graph, s.rows = s.graph.Without(dropped), slices.Clone(s.rows)
	for i := range s.rows {
		s.rows[i].plus, s.rows[i].minus = renumber(s.rows[i].plus), renumber(s.rows[i].minus)
	}
	s.flow, s.reduced = without(s.flow, dropped), without(s.reduced, dropped)
	s.mergeRows()

	for _, t := range s.terminals() {
		if len(s.graph.Copies(t)) == 0 {
			s.bound = infinite
		}
	}
}

func without(values []float64, dropped []bool) []float64 {
	var kept []float64
	for i, value := range values {
		if !dropped[i] {
			kept = append(kept, value)
		}
	}
	return kept
}

// mergeRows folds equal rows into one, and removes those that say nothing.
func (s *subproblem) mergeRows() {
	seen := make(map[uint64]int, len(s.rows))
	kept := s.rows[:0]
	for _, r := range s.rows {
		if r.least == 0 && len(r.minus) == 0 {
			continue
		}
		// A collision loses a row, which can weaken a bound but not falsify it.
		hash := r.hash()
		if at, found := seen[hash]; found {
			kept[at].multiplier += r.multiplier
			kept[at].idle = min(kept[at].idle, r.idle)
			continue
		}
		seen[hash] = len(kept)
		kept = append(kept, r)
	}
	s.rows = kept
}

// hash does not depend on the order of the arcs.
func (r row) hash() uint64 {
	mix := func(a int32) uint64 {
		h := uint64(a+1) * 0x9e3779b97f4a7c15
		return (h ^ h>>29) * (h | 1)
	}
	hash := uint64(r.least)
	for _, a := range r.plus {
		hash += mix(a)
	}
	for _, a := range r.minus {
		hash -= mix(a)
	}
	return hash
}
