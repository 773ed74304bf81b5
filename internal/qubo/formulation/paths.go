package formulation

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// rootPaths knows, for each vertex and number of hops, a cheap path from the root.
type rootPaths struct {
	steps []step
	// latest is each vertex's step with the most hops, which is its cheapest.
	latest []int32
}

// step is the last edge of a path.
type step struct {
	vertex graph.Vertex
	hops   int32
	// before is the rest of the path, and dearer is the path to this vertex with fewer hops.
	before, dearer int32
	cost           int64
}

const noStep = -1

// newRootPaths runs Bellman and Ford's rounds. Once they have used a budget linear in the graph,
// they only reach new vertices: any path gives a sufficient penalty, the cheapest the smallest.
func newRootPaths(in *graph.Instance) *rootPaths {
	adjacency := in.Adjacency()
	p := &rootPaths{latest: slices.Repeat([]int32{noStep}, in.Vertices())}
	p.steps = append(p.steps, step{vertex: in.Root, before: noStep, dearer: noStep})
	p.latest[in.Root] = 0
	budget := 1_000_000 + 16*len(in.Edges)
	for i := int32(0); int(i) < len(p.steps) && int(p.steps[i].hops) < in.Depth(); i++ {
		from := p.steps[i]
		budget -= len(adjacency[from.vertex])
		for _, next := range adjacency[from.vertex] {
			known := p.latest[next.To]
			s := step{vertex: next.To, hops: from.hops + 1, before: i, dearer: known, cost: from.cost + next.Cost}
			switch {
			case known != noStep && (budget < 0 || p.steps[known].cost <= s.cost):
			case known != noStep && p.steps[known].hops == s.hops:
				p.steps[known].before, p.steps[known].cost = i, s.cost
			default:
				p.latest[next.To] = int32(len(p.steps))
				p.steps = append(p.steps, s)
			}
		}
	}
	return p
}

// within returns the last step of the best known path to v of at most so many hops, or noStep.
func (p *rootPaths) within(v graph.Vertex, hops int32) int32 {
	i := p.latest[v]
	for i != noStep && p.steps[i].hops > hops {
		i = p.steps[i].dearer
	}
	return i
}

// cost returns the cost of the path that within finds, which must exist.
func (p *rootPaths) cost(v graph.Vertex, hops int32) int64 { return p.steps[p.within(v, hops)].cost }

// appendArcs appends the arcs of the path that within finds, if there is one.
func (p *rootPaths) appendArcs(arcs []graph.Arc, v graph.Vertex, hops int32) []graph.Arc {
	for i := p.within(v, hops); i > 0; i = p.steps[i].before {
		s, before := p.steps[i], p.steps[p.steps[i].before]
		arcs = append(arcs, graph.Arc{From: before.vertex, To: s.vertex, Cost: s.cost - before.cost, Depth: s.hops})
	}
	return arcs
}
