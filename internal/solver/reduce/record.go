package reduce

import (
	"context"
	"math/rand/v2"
	"sync"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// Record returns the record of the reduced problem, given that of the source. If the problem has
// no terminals or no arcs, the call itself settles parent.
func (r *Reduction) Record(parent core.Record) core.Record {
	record := &reducedRecord{reduction: r, parent: parent, cost: core.Infinite, seen: core.Infinite}
	switch {
	case r.Infeasible():
		record.Raise(core.Infinite)
	case len(r.Problem.Terminals) == 0:
		record.Offer(core.Tree{}, core.FromPresolve)
	}
	record.Raise(0)
	return record
}

type reducedRecord struct {
	reduction *Reduction
	parent    core.Record

	mutex sync.Mutex
	tree  core.Tree
	// seen is the cost of the parent's best tree when that was last lifted from here or projected.
	cost, seen int64
}

func (r *reducedRecord) Ceiling() int64 { return r.parent.Ceiling() - r.reduction.Fixed }

func (r *reducedRecord) Bound() int64 { return r.parent.Bound() - r.reduction.Fixed }

func (r *reducedRecord) Raise(bound int64) {
	r.parent.Raise(min(bound+r.reduction.Fixed, r.reduction.ceiling+1, core.Infinite))
}

func (r *reducedRecord) Offer(tree core.Tree, source core.Source) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.offer(tree, source)
}

func (r *reducedRecord) offer(tree core.Tree, source core.Source) {
	if cost := r.reduction.Problem.Cost(tree); cost < r.cost {
		lifted := r.reduction.Lift(tree)
		r.tree, r.cost, r.seen = tree, cost, min(r.seen, r.reduction.origin().Cost(lifted))
		r.parent.Offer(lifted, source)
	}
}

// Best first brings down the parent's tree, if that has been improved from elsewhere.
func (r *reducedRecord) Best() core.Tree {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	above := r.parent.Best()
	if cost := r.reduction.origin().Cost(above); cost < r.seen && !r.reduction.decided() {
		r.seen = cost
		tree, _ := treesearch.Follow(context.Background(), r.reduction.Problem, r.reduction.Project(above), rand.New(rand.NewPCG(0, 0)))
		r.offer(tree, core.FromPresolve)
	}
	return r.tree
}

// origin returns the problem that Lift leads to.
func (r *Reduction) origin() *core.Problem {
	if r.before != nil {
		return r.before.origin()
	}
	return r.source
}
