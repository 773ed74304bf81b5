package reduce

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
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
	// level is the index of the present effort, and rounds counts the steps taken.
	level, rounds int
	// nesting is how many presolvers wait for this one to find them a tree.
	nesting int
}

// NewPresolver does no work yet.
func NewPresolver(p *core.Problem, record core.Record, options Options) *Presolver {
	s := &Presolver{shrinker: newShrinker(p, options), parent: record}
	s.current = s.record(record)
	return s
}

// Step does one round and returns its work, or 0 if no more rounds are worth it.
func (s *Presolver) Step(ctx context.Context) int64 {
	if s.level >= len(efforts)-s.nesting || core.Settled(s.parent) || ctx.Err() != nil {
		return 0
	}
	start, before := s.work, s.size()
	if s.rounds++; s.rounds == 1 {
		s.delete(ctx, make([]bool, len(s.Problem.Arcs)))
		s.exhaust(ctx, efforts[0])
		s.current = s.record(s.parent)
		s.level = 1
		return s.work - start + 1
	}
	duals := s.ascend(ctx)
	if !core.Settled(s.parent) {
		s.findTrees(ctx, duals)
	}
	if !core.Settled(s.parent) {
		s.exclude(ctx, duals, s.current.Ceiling(), efforts[s.level])
		s.exhaust(ctx, efforts[s.level])
		s.current = s.record(s.parent)
	}
	if s.size() >= before-before/12 {
		if s.level++; !s.Problem.Undirected() {
			s.level = len(efforts)
		}
	}
	return s.work - start + 1
}

// ascend returns duals at several roots, the best first, and reports their bound.
func (s *Presolver) ascend(ctx context.Context) []rootedDual {
	p := s.Problem
	duals := []rootedDual{{problem: p}}
	if p.Undirected() {
		for _, i := range s.random.Perm(len(p.Terminals))[:min(len(p.Terminals), 1+s.level)] {
			duals = append(duals, rootedDual{problem: p.WithRoot(p.Terminals[i])})
		}
	}
	s.each(ctx, len(duals), func(i int, random *rand.Rand) int64 {
		duals[i].Dual = core.PlainDual(&p.Digraph, 1)
		return ascent.Flat(duals[i].problem).Ascend(ctx, &duals[i].Dual, random)
	})
	if ctx.Err() != nil {
		return nil
	}
	slices.SortStableFunc(duals, func(a, b rootedDual) int { return cmp.Compare(b.Value, a.Value) })
	s.current.Raise(duals[0].Bound())
	return duals
}

// each runs jobs that return their work, each with a random source of its own.
func (s *shrinker) each(ctx context.Context, count int, job func(i int, random *rand.Rand) int64) {
	seed, works := s.random.Uint64(), make([]int64, count)
	inParallel(ctx, s.threads, count, func(_, i int) { works[i] = job(i, rand.New(rand.NewPCG(seed, uint64(i)))) })
	for _, work := range works {
		s.work += work
	}
}

// Current returns what remains, as one problem.
func (s *Presolver) Current() Part { return Part{s.Problem, s.current} }

// Parts returns what remains, as problems that can be solved apart. Settling them all settles the
// presolver's record. There are none if that is settled.
func (s *Presolver) Parts() []Part {
	if core.Settled(s.parent) {
		return nil
	}
	return split(s.Current())
}
