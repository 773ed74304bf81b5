package solver

import (
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/reduce"
)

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
