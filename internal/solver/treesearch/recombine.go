package treesearch

import (
	"context"
	"math"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// recombiner is what a population has learnt about its unions. Only one task uses it at a time.
type recombiner struct {
	// crowded says that the union of the archive is not much smaller than the problem.
	crowded bool
	// Exact rests for more generations each time that it finds nothing.
	exactFailures, exactRest int
}

const (
	// A union gets a population of its own if it is so many times smaller than the problem.
	leastShrinkage = 4
	// Exact cannot pause, so its work is bounded.
	leastExactWork, mostExactWork = 20_000_000, 300_000_000
)

// recombine returns the task that ends a generation, unless that has run.
func (p *Population) recombine() []*task {
	if p.brood == 0 {
		return nil
	}
	recent := slices.Concat(p.archive[len(p.archive)-p.brood:], p.elite, []core.Tree{p.best})
	t := &task{tree: p.best, steps: []step{p.searchingUnion(recent)}}
	// Exact seldom gets anywhere under a deep limit.
	if p.Exact != nil && (p.problem.Limit == nil || p.ladder != nil) {
		t.steps = append(t.steps, p.solvingUnion(recent))
	}
	t.steps = append(t.steps, p.polishing())
	p.brood, p.broodWork = 0, 0
	return []*task{t}
}

// searchingUnion breeds a population in the union of all the trees remembered, where it can try
// many more trunks. If that union is too large, it anneals in that of the recent ones.
func (p *Population) searchingUnion(recent []core.Tree) step {
	all, seed, brood, work := slices.Concat(p.archive, recent), p.seed(), p.brood, p.broodWork
	return func(ctx context.Context, t *task) {
		if !p.crowded && !p.nested {
			u := p.judge.terrain.unite(all)
			t.work += u.work
			if p.crowded = leastShrinkage*u.Vertices() > p.problem.Vertices(); !p.crowded {
				// With reads, its trees do not depend on the clock.
				inner := NewPopulation(u.Problem, u.condense(t.tree), Options{Seed: seed, Reads: math.MaxInt})
				inner.nested = true
				for _, tree := range recent {
					inner.Add(u.condense(tree))
				}
				t.anneal = &anneal{walk: unionWalk{populationWalk{inner}, u}, hot: 1, cold: 1, sweeps: 1, budget: 1 + work*7/10}
				return
			}
		}
		u := p.judge.terrain.unite(recent)
		s := searcherOf(ctx, u.Problem, seed)
		s.load(u.condense(t.tree))
		t.anneal = s.annealPaths(longest, 1)
		t.anneal.walk, t.anneal.budget = unionWalk{t.anneal.walk, u}, 1+2*work/int64(brood)
		t.work += u.work + s.work
	}
}

func (p *Population) solvingUnion(recent []core.Tree) step {
	best, work := p.best, min(max(p.broodWork/2, leastExactWork), mostExactWork)
	return func(ctx context.Context, t *task) {
		if p.exactRest > 0 {
			p.exactRest--
			return
		}
		u := p.judge.terrain.unite(append(recent, t.tree))
		start := t.tree
		if p.problem.Cost(best) < p.problem.Cost(start) {
			start = best
		}
		tree := p.Exact(ctx, u.Problem, u.condense(start), work)
		if t.work += u.work + work; u.Cost(tree) < p.problem.Cost(start) {
			t.tree, p.exactFailures = u.expand(tree), 0
			p.report(t.tree)
		} else {
			p.exactRest, p.exactFailures = p.exactFailures, p.exactFailures+1
		}
	}
}

// populationWalk lets a task pause a population as it would an anneal.
type populationWalk struct{ population *Population }

func (w populationWalk) step(ctx context.Context, _ float64) (sweeps float64, work int64) {
	return 0, w.population.breed(ctx, glance) + 1
}

func (w populationWalk) tree() core.Tree { return w.population.best }
