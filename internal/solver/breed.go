package solver

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/reduce"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// breed adds a population, which gets its whole claim while it improves and little otherwise.
// inspiration, unless it is nil, holds trees that may break the limits.
func (pl *planner) breed(part reduce.Part, thread uint64, most claim, inspiration *relaxation) {
	var population *treesearch.Population
	share, inspired := 1.0, core.Infinite
	pl.add(&task{record: part.Record, timed: true, delay: most.delay, share: func() float64 { return share * most.share }, step: func(ctx context.Context) int64 {
		best, before := part.Record.Best(), part.Record.Ceiling()
		if best == nil {
			if best, _ = treesearch.Build(ctx, part.Problem, nil, rand.New(rand.NewPCG(pl.seed(), thread))); best == nil {
				return 0
			}
		}
		if population == nil {
			o := pl.options
			population = treesearch.NewPopulation(part.Problem, best, treesearch.Options{
				Sweeps: o.Sweeps, Seed: o.Seed + o.Attempt, Stream: o.Stream<<16 + thread, Exact: solveWithin,
				Found: func(tree core.Tree) { part.Record.Offer(tree, core.FromSearch) },
			})
		}
		if inspiration != nil && inspiration.Ceiling() < min(inspired, before) {
			inspired = inspiration.Ceiling()
			population.Inspire(inspiration.Best())
		}
		population.Add(best)
		population.Breed(ctx)
		part.Record.Offer(population.Best(), core.FromSearch)
		if share = max(share*0.7, 0.1); part.Record.Ceiling() < before {
			share = 1
		}
		return 1
	}})
}

// solveWithin returns the best tree of a problem that so much work finds. start may be nil.
func solveWithin(ctx context.Context, p *core.Problem, start core.Tree, work int64) core.Tree {
	record, pl := core.NewIncumbent(p, start), planner{options: Options{Threads: 1}}
	pl.solve(p, record, 0)
	pl.run(ctx, work)
	return record.Best()
}
