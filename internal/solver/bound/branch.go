package bound

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// split divides the trees in two: those that enter vertex by one of arcs, and those that do not.
type split struct {
	vertex core.Vertex
	arcs   []int32
}

// chooseSplit prefers to ask whether a vertex is within some depth, where the flow is most
// undecided about a vertex that much depends on. It reports false if no vertex has a choice of parents.
func (s *subproblem) chooseSplit() (best split, found bool) {
	var bestScore float64
	for v := range core.Vertex(len(s.required)) {
		arcs := s.appendEntering(nil, v)
		if len(arcs) == 0 || len(arcs) == 1 && s.required[v] {
			continue
		}
		stake := s.stake(v)
		consider := func(chosen []int32, flow, preference float64) {
			if score := preference * stake * max(flow*(1-flow), 0); !found || score > bestScore {
				best, bestScore, found = split{vertex: v, arcs: chosen}, score, true
			}
		}
		count, flow := 0, 0.0
		for _, node := range s.graph.Copies(v) {
			first, end := s.graph.In(node)
			flow += s.total(arcs[count : count+int(end-first)])
			if count += int(end - first); count > 0 && (count < len(arcs) || !s.required[v]) {
				consider(arcs[:count], flow, 1)
			}
		}
		for i, a := range arcs {
			consider(arcs[i:i+1], s.flow[a], 0.01)
		}
	}
	return best, found
}

// stake is the cost of the flow into and out of a vertex.
func (s *subproblem) stake(v core.Vertex) float64 {
	stake := 0.0
	for _, node := range s.graph.Copies(v) {
		for a, end := s.graph.In(node); a < end; a++ {
			stake += s.flow[a] * float64(s.graph.Arcs[a].Cost)
		}
		for _, a := range s.graph.Out(node) {
			stake += s.flow[a] * float64(s.graph.Arcs[a].Cost)
		}
	}
	return stake
}

// half returns one side of a split, and leaves s as it is.
func (s *subproblem) half(ctx context.Context, by split, taken bool) *subproblem {
	child := *s
	child.work = 0
	dropped := make([]bool, len(s.graph.Arcs))
	if taken {
		child.required, child.rows = slices.Clone(s.required), slices.Clip(s.rows)
		child.require(by.vertex)
		for _, a := range s.appendEntering(nil, by.vertex) {
			dropped[a] = true
		}
	}
	for _, a := range by.arcs {
		dropped[a] = !taken
	}
	child.drop(ctx, dropped)
	return &child
}
