package solver

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/bound"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/deadline"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/reduce"
	"github.com/steiner-operator/steiner/internal/solver/subsets"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// planner decides which methods work on each problem.
type planner struct {
	scheduler
	options Options
	// breeders is the number of populations for each part that reductions leave.
	breeders int
}

// An exact graph is built at once if it has at most so many arcs, in all and for each of the problem's.
const maxExactArcs, maxLayers = 1_000_000, 16

// solve reduces a problem, and then sets methods to work on each part that is left.
func (pl *planner) solve(p *core.Problem, record core.Record, breeders int) {
	presolver := reduce.NewPresolver(p, record, reduce.Options{Seed: pl.options.Seed, Threads: pl.options.Threads})
	pl.add(&task{record: record, step: presolver.Step, once: pl.options.TreesOnly, then: func() {
		for _, part := range presolver.Parts() {
			pl.solvePart(part, breeders)
		}
	}})
}

func (pl *planner) solvePart(part reduce.Part, breeders int) {
	p, record := part.Problem, part.Record
	debugf("part %d vertices %d arcs %d terminals, bound %d ceiling %d", p.Vertices(), len(p.Arcs), len(p.Terminals), record.Bound(), record.Ceiling())
	if subsets.Suits(p) && !pl.options.TreesOnly {
		// Under a limit it is the only method that is likely to finish.
		share := 1.0
		if p.Limit != nil {
			share = 5
		}
		pl.add(&task{record: record, step: subsets.New(p, record, pl.seed()).Step, share: fixed(share)})
	}
	windows := layered.NewWindows(p)
	flat := func(context.Context) *layered.Graph { return windows.Flatten() }
	var unlimited *relaxation
	// Where the LP is quick, the trees that follow its flow leave a population less to find.
	claim := claim{share: 0.4, delay: 400e6}
	switch count := windows.Count(); {
	case p.Limit == nil:
		pl.branch(record, flat, 1)
	case count/maxLayers <= int64(len(p.Arcs)) && count <= maxExactArcs:
		pl.branch(record, func(ctx context.Context) *layered.Graph { return windows.Unroll().Reduce(ctx) }, 1)
	case count/maxLayers <= int64(len(p.Arcs)):
		claim = fullClaim
		pl.ascend(part, windows, false, func() { pl.branch(record, flat, 0.05) })
	default:
		claim, unlimited = fullClaim, &relaxation{limited: part, Incumbent: core.NewIncumbent(p, record.Best())}
		pl.solve(p.Unlimited(), unlimited, 0)
		pl.ascend(part, windows, true, func() { pl.branch(record, flat, 0.05) })
	}
	for thread := range breeders * int(env("BREED", 1)) {
		pl.breed(part, uint64(thread), claim, unlimited)
	}
}

// ascend adds a dual ascent that sees the limits without layers, and calls then when it is over.
func (pl *planner) ascend(part reduce.Part, windows *layered.Windows, yielding bool, then func()) {
	dual := deadline.New(part.Problem, windows, part.Record.Ceiling())
	ascent := deadline.NewAscent(dual, rand.New(rand.NewPCG(pl.seed(), 0)), yielding)
	pl.add(&task{record: part.Record, then: then, share: fixed(3), step: func(ctx context.Context) int64 {
		work := ascent.Step(ctx, 20e6)
		part.Record.Raise(dual.Bound())
		if work == 0 {
			debugf("deadline %d", dual.Bound())
		}
		return work
	}})
}

// branch adds a branch and cut, whose graph is built on its first step.
func (pl *planner) branch(record core.Record, graph func(context.Context) *layered.Graph, share float64) {
	pl.add(&task{record: record, once: true, step: func(ctx context.Context) int64 {
		g := graph(ctx)
		pl.add(&task{
			record: record, step: bound.New(g, record, pl.seed()).Step, share: fixed(share),
			once: pl.options.TreesOnly, parallel: !pl.options.TreesOnly,
		})
		return int64(1 + 200*len(g.Arcs))
	}})
}

// seed is the same on every stream until the race begins.
func (pl *planner) seed() uint64 {
	if pl.racing {
		return pl.options.Seed ^ (pl.options.Stream+pl.options.Attempt)*0x9e3779b97f4a7c15
	}
	return pl.options.Seed
}

// claim is a population's share of the threads, and the delay before it starts.
type claim struct {
	share float64
	delay int64
}

var fullClaim = claim{share: 1}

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

// relaxation is the record of a problem without its limits. Its bounds hold with them too, and
// so do those of its trees that happen to fit.
type relaxation struct {
	*core.Incumbent
	limited reduce.Part
}

func (r *relaxation) Ceiling() int64 { return min(r.Incumbent.Ceiling(), r.limited.Record.Ceiling()) }

// Bound passes the ceiling, and so ends the work, once the limited problem's bound has.
func (r *relaxation) Bound() int64 {
	if ceiling := r.Ceiling(); r.limited.Record.Bound() > ceiling {
		return ceiling + 1
	}
	return r.Incumbent.Bound()
}

func (r *relaxation) Offer(tree core.Tree, source core.Source) {
	r.Incumbent.Offer(tree, source)
	if p := r.limited.Problem; p.Cost(tree) <= r.limited.Record.Ceiling() && p.Verify(tree) == nil {
		r.limited.Record.Offer(tree, source)
	}
}

func (r *relaxation) Raise(bound int64) {
	bound = min(bound, r.Ceiling()+1)
	r.Incumbent.Raise(bound)
	r.limited.Record.Raise(bound)
}
