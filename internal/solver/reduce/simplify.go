package reduce

import (
	"context"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const maxTreeSize = 32

// rebuildWork is the work for each arc of writing a problem anew.
const rebuildWork = 150

// Simplify applies the tests that need no bound, and returns its work.
func Simplify(ctx context.Context, p *core.Problem) (*Reduction, int64) {
	s := shrinker{Reduction: unreduced(p)}
	s.simplify(ctx, make([]bool, len(p.Arcs)))
	return s.Reduction, s.work
}

// Exclude removes what the dual shows to be in no tree that costs at most ceiling, simplifies the
// rest, and returns its work. It keeps an optimal tree if that is within the ceiling.
func Exclude(ctx context.Context, p *core.Problem, dual core.Dual, ceiling int64) (*Reduction, int64) {
	s := shrinker{Reduction: unreduced(p).under(ceiling)}
	if dual.Bound() > ceiling {
		return s.infeasible(), 0
	}
	deleted := make([]bool, len(p.Arcs))
	if d := newDetours(ctx, p, dual, ceiling); d != nil {
		d.markDearArcs(p, deleted)
	}
	s.simplify(ctx, deleted)
	return s.Reduction, s.work
}

// shrinker runs passes over a reduction.
type shrinker struct {
	*Reduction
	work int64
}

func (s *shrinker) simplify(ctx context.Context, deleted []bool) {
	for !s.Problem.Undirected() && ctx.Err() == nil {
		before := len(s.Problem.Arcs)
		s.work += rebuildWork * int64(before)
		if !markUselessArcs(ctx, s.Problem, deleted) {
			s.Reduction = s.infeasible()
			return
		}
		s.Reduction = s.withoutArcs(deleted)
		if p := s.Problem; p.Limit != nil && !limitCanBind(p) || p.Undirected() {
			s.Reduction = s.restarted(p.Unlimited())
		}
		if deleted = make([]bool, len(s.Problem.Arcs)); !s.Problem.Undirected() && len(deleted) >= before-before/16 {
			return
		}
	}
	if ctx.Err() == nil {
		s.work += rebuildWork * int64(len(deleted))
		s.Reduction = s.edited(edit{deleted: deleted})
	}
}
