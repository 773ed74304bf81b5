package reduce

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// builtTrees is how many of the best duals a tree is built along.
const builtTrees = 4

// findTrees builds trees along the duals, and looks for a better one in their union.
func (s *Presolver) findTrees(ctx context.Context, duals []rootedDual) {
	p := s.Problem
	duals = duals[:min(len(duals), builtTrees)]
	trees := make([][]int32, len(duals))
	s.each(ctx, len(duals), func(i int, random *rand.Rand) int64 {
		rooted := duals[i].problem
		tree, work := treesearch.Build(ctx, rooted, guide(rooted, duals[i].Dual), random)
		if tree == nil {
			return work
		}
		tree, more := treesearch.Improve(ctx, rooted, tree, 0, random)
		if rooted != p && tree != nil {
			tree = p.ShortestTree(p.Marks(tree))
		}
		trees[i] = tree
		return work + more
	})
	for _, tree := range trees {
		s.current.Offer(tree, core.FromPresolve)
	}
	if s.nesting > 0 || !p.Undirected() || core.Settled(s.parent) {
		return
	}
	s.searchWithin(ctx, p.Marks(slices.Concat(trees...), s.Project(s.parent.Best())))
}

// guide returns costs under which the arcs that a dual has made free are much the cheapest.
func guide(p *core.Problem, dual core.Dual) []int64 {
	costs := p.Costs()
	for a, reduced := range dual.Reduced {
		if reduced > 0 {
			costs[a] += min(2*costs[a]+reduced, core.Infinite/int64(4*len(costs)))
		}
	}
	return costs
}

// searchWithin presolves a part of the problem, which is so sparse that this mostly solves it.
func (s *Presolver) searchWithin(ctx context.Context, kept []bool) {
	if ctx.Err() != nil {
		return
	}
	part, whole := s.Problem.Within(kept)
	record := core.NewIncumbent(part, nil)
	inner := NewPresolver(part, record, Options{Seed: s.random.Uint64(), Threads: s.threads})
	inner.nesting = s.nesting + 1
	for work := rebuildWork * int64(len(part.Arcs)); work > 0; work = inner.Step(ctx) {
		s.work += work
	}
	if record.Best() == nil || ctx.Err() != nil {
		return
	}
	tree := make(core.Tree, len(record.Best()))
	for i, a := range record.Best() {
		tree[i] = whole[a]
	}
	tree, work := treesearch.Improve(ctx, s.Problem, tree, 0, s.random)
	s.work += work
	s.current.Offer(tree, core.FromPresolve)
}
