package reduce

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// Options are a presolver's settings. The result does not depend on Threads.
type Options struct {
	Seed    uint64
	Threads int
}

// Part is a problem that remains to be solved, with the record that takes its trees and bounds.
type Part struct {
	Problem *core.Problem
	Record  core.Record
}

// Presolver alternates between bounds, trees and reductions. It is not safe for concurrent use,
// but the parts that it returns are, and they stay valid as it goes on.
type Presolver struct {
	shrinker
	parent  core.Record
	current *reducedRecord
	random  *rand.Rand
	done    bool
}

// NewPresolver does no work yet.
func NewPresolver(p *core.Problem, record core.Record, options Options) *Presolver {
	s := &Presolver{shrinker: shrinker{Reduction: unreduced(p)}, parent: record, random: rand.New(rand.NewPCG(options.Seed, 1))}
	s.current = s.record(record)
	return s
}

// Step does one round and returns its work, or 0 if no more rounds are worth it.
func (s *Presolver) Step(ctx context.Context) int64 {
	if s.done || core.Settled(s.parent) || ctx.Err() != nil {
		return 0
	}
	p, start := s.Problem, s.work
	deleted := make([]bool, len(p.Arcs))
	if start > 0 {
		dual := core.PlainDual(&p.Digraph, 1)
		s.work += ascent.Flat(p).Ascend(ctx, &dual, s.random)
		s.current.Raise(dual.Bound())
		tree, work := treesearch.Build(ctx, p, dual.Reduced, s.random)
		s.work += work
		if tree != nil {
			tree, work = treesearch.Improve(ctx, p, tree, 0, s.random)
			s.work += work
		}
		s.current.Offer(tree, core.FromPresolve)
		ceiling := s.current.Ceiling()
		if d := newDetours(ctx, p, dual, ceiling); d != nil {
			d.markDearArcs(p, deleted)
			s.Reduction = s.under(ceiling)
		}
	}
	s.simplify(ctx, deleted)
	s.current = s.record(s.parent)
	s.done = start > 0 && len(s.Problem.Arcs) >= len(p.Arcs)-len(p.Arcs)/20
	return s.work - start + 1
}

// Current returns what remains, as one problem.
func (s *Presolver) Current() Part { return Part{s.Problem, s.current} }

// Parts returns what remains, as problems that can be solved apart. Settling them all settles the
// presolver's record. There are none if that is settled.
func (s *Presolver) Parts() []Part {
	if core.Settled(s.parent) {
		return nil
	}
	return []Part{s.Current()}
}
