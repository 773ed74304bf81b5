package bound

import (
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// refine adds copies to a coarse graph where the flow takes paths that are too long, and reports
// whether there are any.
func (s *subproblem) refine(random *rand.Rand) bool {
	g := s.graph
	if g.Exact() || g.Problem.Limit == nil {
		return false
	}
	var copies []layered.Node
	for range 2 {
		copies = s.appendLate(copies, s.drawTree(random))
	}
	finer, whole := g.Refine(copies)
	if len(finer.Nodes) == len(g.Nodes) {
		return false
	}
	s.work += int64(200*len(whole) + 300*len(finer.Nodes))
	s.moveTo(finer, whole)
	s.maxEntries = max(s.maxEntries, int(entryLimit(int64(len(whole)))))
	return true
}

// drawTree returns an arc into each node, or into an earlier copy, drawn in proportion to the flow.
func (s *subproblem) drawTree(random *rand.Rand) []int32 {
	g := s.graph
	into, total := make([]int32, len(g.Nodes)), make([]float64, len(g.Nodes))
	for node := range int32(len(g.Nodes)) {
		if into[node] = core.None; g.Earlier[node] != core.None {
			into[node], total[node] = into[g.Earlier[node]], total[g.Earlier[node]]
		}
		for a, end := g.In(node); a < end; a++ {
			if s.flow[a] > violation {
				if total[node] += s.flow[a]; random.Float64()*total[node] <= s.flow[a] {
					into[node] = a
				}
			}
		}
	}
	return into
}

// appendLate appends the true distance of each vertex on the paths that are too long.
func (s *subproblem) appendLate(copies []layered.Node, into []int32) []layered.Node {
	g := s.graph
	const unknown, climbing = -1, -2
	distance, listed := make([]int64, len(g.Nodes)), make([]bool, len(g.Nodes))
	for node := range distance[1:] {
		distance[node+1] = unknown
	}
	var path []int32
	for _, t := range s.terminals() {
		last := g.Copies(t)[len(g.Copies(t))-1]
		node := last
		for path = path[:0]; distance[node] == unknown && into[node] != core.None; node = g.Arcs[into[node]].Tail {
			distance[node], path = climbing, append(path, node)
		}
		// A path that starts from nowhere is at least as long as its first copy says.
		at := max(distance[node], g.Nodes[node].Distance)
		for _, below := range slices.Backward(path) {
			at += g.Arcs[into[below]].Length
			distance[below] = at
		}
		for node = last; distance[last] > g.Problem.LimitOf(t) && !listed[node] && into[node] != core.None; node = g.Arcs[into[node]].Tail {
			listed[node], copies = true, append(copies, layered.Node{Vertex: g.Nodes[node].Vertex, Distance: distance[node]})
		}
	}
	return copies
}
