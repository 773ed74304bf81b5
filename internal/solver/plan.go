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
)

// planner decides which methods work on each problem, and with what share of the threads.
type planner struct {
	scheduler
	options Options
}

// A limit is shallow if it gives an arc at most maxLayers copies on average. The exact graph is
// then built, if it has at most maxExactArcs. Under a deep limit its LP is slow, and it may have fewExactArcs.
const maxLayers, maxExactArcs, fewExactArcs = 16, 1_000_000, 50_000

// claim is a method's share of the threads, and the delay before it starts.
type claim struct {
	share float64
	delay int64
}

var (
	fullClaim = claim{share: 1}
	// besideLP is for a population where the LP is quick. The trees that follow its flow leave less to find.
	besideLP = claim{share: 0.4, delay: 400e6}
	// lastResort is for a branch and cut on coarse layers. It will finish, but rarely first.
	lastResort = claim{share: 0.05, delay: 20e9}
)

// solve reduces a problem, and then sets methods to work on each part that is left, with so many populations.
func (pl *planner) solve(p *core.Problem, record core.Record, populations int) {
	presolver := reduce.NewPresolver(p, record, reduce.Options{Seed: pl.options.Seed, Threads: pl.options.Threads})
	pl.add(&task{record: record, step: presolver.Step, once: pl.options.TreesOnly, then: func() {
		for _, part := range presolver.Parts() {
			pl.solvePart(part, populations)
		}
	}})
}

func (pl *planner) solvePart(part reduce.Part, populations int) {
	p, record := part.Problem, part.Record
	if subsets.Suits(p) && !pl.options.TreesOnly {
		// Under a limit it is the method that is most likely to finish.
		share := 1.0
		if p.Limit != nil {
			share = 5
		}
		pl.add(&task{record: record, step: subsets.New(p, record, pl.seed()).Step, share: fixed(share)})
	}

	windows := layered.NewWindows(p)
	flat := func(context.Context) *layered.Graph { return windows.Flatten() }
	exact := func(ctx context.Context) *layered.Graph { return windows.Unroll().Reduce(ctx) }
	var unlimited *relaxation
	breeding := fullClaim
	switch count := windows.Count(); {
	case p.Limit == nil:
		breeding = besideLP
		pl.branch(record, flat, fullClaim)
	case count/maxLayers > int64(len(p.Arcs)):
		unlimited = &relaxation{limited: part, Incumbent: core.NewIncumbent(p, record.Best())}
		pl.solve(p.Unlimited(), unlimited, 0)
		if count <= fewExactArcs {
			pl.branch(record, exact, fullClaim)
			break
		}
		pl.ascend(part, windows, true, 3, func() {
			pl.ascend(part, windows, false, 0.5, func() { pl.branch(record, flat, lastResort) })
		})
	case count > maxExactArcs:
		pl.ascend(part, windows, false, 3, func() { pl.branch(record, flat, lastResort) })
	default:
		breeding = besideLP
		pl.branch(record, exact, fullClaim)
	}
	for thread := range populations {
		pl.breed(part, uint64(thread), breeding, unlimited)
	}
}

// ascend adds a dual ascent that sees the limits without layers, and calls then when it is over.
func (pl *planner) ascend(part reduce.Part, windows *layered.Windows, yielding bool, share float64, then func()) {
	const stepWork = 20e6
	dual := deadline.New(part.Problem, windows, part.Record.Ceiling())
	ascent := deadline.NewAscent(dual, rand.New(rand.NewPCG(pl.seed(), 0)), yielding)
	pl.add(&task{record: part.Record, then: then, share: fixed(share), step: func(ctx context.Context) int64 {
		work := ascent.Step(ctx, stepWork)
		part.Record.Raise(dual.Bound())
		return work
	}})
}

// branch adds a branch and cut, whose graph is built when its turn first comes. Its own first step
// is a dual ascent.
func (pl *planner) branch(record core.Record, graph func(context.Context) *layered.Graph, c claim) {
	pl.add(&task{record: record, once: true, delay: c.delay, step: func(ctx context.Context) int64 {
		g := graph(ctx)
		pl.add(&task{
			record: record, step: bound.New(g, record, pl.seed()).Step, share: fixed(c.share),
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
