package bound

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// whole returns a tree of shortest paths along the arcs with at least that flow, or nil.
func (s *subproblem) whole(least float64) core.Tree {
	p := s.graph.Problem
	usable := make([]bool, len(p.Arcs))
	for a, flow := range s.flow {
		if flow >= least {
			usable[s.graph.Origin[a]] = true
		}
	}
	s.work += int64(2*len(usable) + 50*p.Vertices())
	return p.ShortestTree(usable)
}

// startFrom sets the flow to a tree's, as far as the graph has its arcs.
func (s *subproblem) startFrom(tree core.Tree) {
	g := s.graph
	distance := make([]int64, g.Problem.Vertices())
	for _, origin := range tree {
		a := g.Problem.Arcs[origin]
		distance[a.Head] = distance[a.Tail] + a.Length
		image := int32(core.None)
		for _, node := range g.Copies(a.Tail) {
			for _, i := range g.Out(node) {
				if g.Origin[i] == origin && (image == core.None || g.Nodes[node].Distance <= distance[a.Tail]) {
					image = i
				}
			}
		}
		if image != core.None {
			s.flow[image] = 1
		}
	}
}

// guided returns a tree that follows the flow where it can, annealed among the arcs that have
// flow or next to no reduced cost. best is a tree whose arcs may be used too. It may return nil.
func (s *subproblem) guided(ctx context.Context, best core.Tree, random *rand.Rand, sweeps int) core.Tree {
	p := s.graph.Problem
	kept, flow := make([]bool, len(p.Arcs)), make([]float64, len(p.Arcs))
	keep := func(a int32, amount float64) {
		if kept[a], flow[a] = true, flow[a]+amount; p.Reverse != nil {
			kept[p.Reverse[a]], flow[p.Reverse[a]] = true, flow[a]
		}
	}
	for i, a := range s.graph.Origin {
		if s.flow[i] > trace || s.reduced[i] <= 0.01*s.weight {
			keep(a, s.flow[i])
		}
	}
	for _, a := range best {
		keep(a, 0)
	}
	part, whole := p.Within(kept)

	// Discounts need fractions of a unit, as far as sums stay in range.
	guide, dearest := part.Costs(), int64(1)
	for _, cost := range guide {
		dearest = max(dearest, cost)
	}
	fine := float64(max(min(1000, core.Infinite/4/dearest/int64(part.Vertices())), 1))
	for i, a := range whole {
		guide[i] = int64(fine * float64(guide[i]) * max(1-flow[a], 0))
	}
	tree, work := treesearch.Build(ctx, part, guide, random)
	s.work += work + int64(200*len(whole)+4*len(kept))
	if tree == nil {
		return nil
	}
	if p.Limit == nil {
		sweeps = 0
	}
	tree, work = treesearch.Improve(ctx, part, tree, sweeps, random)
	s.work += work
	for i, a := range tree {
		tree[i] = whole[a]
	}
	return tree
}
