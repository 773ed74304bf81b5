package reduce

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// The work for each arc of writing a problem anew, and of finding the detours under a dual.
const rebuildWork, detourWork = 200, 50

// efforts are tried in order: each only pays once the one before has little left to find.
var efforts = []effort{
	{closest: 8, depth: 2, budget: 6},
	{closest: 32, depth: 5, budget: 30, profits: true},
	{closest: 64, depth: 9, budget: 150, profits: true},
	{closest: 128, depth: 14, budget: 800, profits: true},
}

// Simplify applies the tests that need no bound, and returns its work.
func Simplify(ctx context.Context, p *core.Problem) (*Reduction, int64) {
	s := newShrinker(p, Options{})
	s.delete(ctx, make([]bool, len(p.Arcs)))
	s.exhaust(ctx, efforts[0])
	s.exhaust(ctx, efforts[1])
	return s.Reduction, s.work
}

// shrinker runs passes over a reduction.
type shrinker struct {
	*Reduction
	random  *rand.Rand
	threads int
	// spared, unless it is nil, marks the edges of a good tree, on which extended tests would be wasted.
	spared []bool
	work   int64
}

func newShrinker(p *core.Problem, o Options) shrinker {
	return shrinker{Reduction: unreduced(p), random: rand.New(rand.NewPCG(o.Seed, 1)), threads: max(o.Threads, 1)}
}

// rootedDual is a dual with its problem, which may differ from the shrinker's in its root.
type rootedDual struct {
	problem *core.Problem
	core.Dual
}

// exclude runs one pass of the tests that need a bound. The best duals should come first.
func (s *shrinker) exclude(ctx context.Context, duals []rootedDual, ceiling int64, e effort) {
	s.Reduction = s.under(ceiling)
	for _, dual := range duals {
		if dual.Value >= core.Infinite || dual.Bound() > ceiling {
			s.Reduction = s.infeasible()
			return
		}
	}
	all := make([]*detours, len(duals))
	inParallel(ctx, s.threads, len(duals), func(_, i int) { all[i] = newDetours(ctx, duals[i].problem, duals[i].Dual, ceiling) })
	deleted := make([]bool, len(s.Problem.Arcs))
	var strongest []*detours
	for _, d := range all {
		if d == nil {
			continue
		}
		s.work += detourWork * int64(len(deleted))
		if d.markDearArcs(s.Problem, deleted); len(strongest) < maxDuals {
			strongest = append(strongest, d)
		}
	}
	if s.Problem.Undirected() {
		s.eliminate(ctx, deleted, strongest, e)
	} else {
		s.delete(ctx, deleted)
	}
}

// delete removes the marked arcs, and applies the cheap tests of the problem's kind.
func (s *shrinker) delete(ctx context.Context, deleted []bool) {
	for !s.Problem.Undirected() {
		before, marks := len(deleted), deleted
		s.rewrite(ctx, func(r *Reduction) *Reduction { return r.directedPass(ctx, marks) })
		if deleted = make([]bool, len(s.Problem.Arcs)); !s.Problem.Undirected() && len(deleted) >= before-before/16 {
			return
		}
	}
	s.rewrite(ctx, func(r *Reduction) *Reduction { return r.edited(edit{deleted: deleted}) })
}

// rewrite goes on to what a pass makes of the reduction, unless ctx ends.
func (s *shrinker) rewrite(ctx context.Context, pass func(*Reduction) *Reduction) {
	r := s.Reduction
	if next, ok := unlessEnded(ctx, r.Problem, func() *Reduction { return pass(r) }); ok {
		s.Reduction, s.work = next, s.work+rebuildWork*int64(len(r.Problem.Arcs))
	}
}

// exhaust repeats the undirected tests that need no bound while they remove much.
func (s *shrinker) exhaust(ctx context.Context, e effort) {
	for s.Problem.Undirected() && !s.decided() && ctx.Err() == nil {
		before := s.size()
		s.eliminate(ctx, make([]bool, len(s.Problem.Arcs)), nil, e)
		if s.size() >= before-before/10 {
			return
		}
	}
}

// size is what the passes try to lower. Replacing a vertex may leave as many arcs as there were.
func (s *shrinker) size() int { return len(s.Problem.Arcs)/2 + s.Problem.Vertices() }

// eliminate runs one pass of the tests on an undirected problem.
func (s *shrinker) eliminate(ctx context.Context, deleted []bool, duals []*detours, e effort) {
	g := weigh(s.Problem, s.random)
	if g == nil || s.decided() {
		s.delete(ctx, deleted)
		return
	}
	l := elimination{weighted: g, effort: e, duals: duals, spared: s.spared, edit: edit{deleted: deleted}}
	s.work += l.run(ctx, s.threads)
	s.rewrite(ctx, func(r *Reduction) *Reduction { return r.edited(l.edit) })
}
