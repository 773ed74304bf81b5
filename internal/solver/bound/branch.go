package bound

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// split divides the trees in two: those that enter vertex by one of arcs, and those that do not.
type split struct {
	vertex graph.Vertex
	arcs   []int32
}

// chooseSplit prefers to ask whether a vertex is within some depth, where the flow is most
// undecided about a vertex that much depends on. It reports false if no vertex has a choice of parents.
func (s *subproblem) chooseSplit() (best split, found bool) {
	var bestScore float64
	for v := range graph.Vertex(len(s.required)) {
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
		for first, end := range s.entering(v) {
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
func (s *subproblem) stake(v graph.Vertex) float64 {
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
func (s *subproblem) half(ctx context.Context, adjacency graph.Adjacency, by split, taken bool) *subproblem {
	child := *s
	child.work = 0
	dropped := make([]bool, len(s.graph.Arcs))
	if taken {
		child.required = slices.Clone(s.required)
		child.required[by.vertex] = true
		for _, a := range s.appendEntering(nil, by.vertex) {
			dropped[a] = true
		}
	}
	for _, a := range by.arcs {
		dropped[a] = !taken
	}
	child.drop(ctx, adjacency, dropped)
	return &child
}

// onlyTree returns the one tree of a subproblem that cannot be split. It may not be valid.
func (s *subproblem) onlyTree(in *graph.Instance) graph.Tree {
	parents := graph.NoParents(in.Vertices())
	for _, a := range s.graph.Arcs {
		parents[s.graph.Nodes[a.Head].Vertex] = s.graph.Nodes[a.Tail].Vertex
	}
	return in.Tree(parents)
}
