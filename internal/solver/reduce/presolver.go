package reduce

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
)

// A round bounds an undirected problem at so many roots, as far as their ascents take no more than
// ascentWork for each arc and level of effort.
const fewestRoots, mostRoots, ascentWork = 3, 12, 500

// searchPause is how many times its own work goes to reductions after a search for trees in vain.
const searchPause = 2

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
	current core.Record
	// level is the index of the present effort. The first, without bounds, is for the first round.
	level int
	// roots is how many duals the next round finds.
	roots int
	// nextSearch is the work at which trees are looked for again.
	nextSearch int64
	// nesting is how many presolvers wait for this one to find them a tree.
	nesting int
	// blocks, unless it is nil, has taken over the work. A block's own gap is much smaller than
	// that of the whole, and so excludes more.
	blocks []*Presolver
}

// NewPresolver does no work yet.
func NewPresolver(p *core.Problem, record core.Record, options Options) *Presolver {
	s := &Presolver{shrinker: newShrinker(p, options), parent: record, roots: fewestRoots}
	s.current = s.Record(record)
	return s
}

// Step does one round and returns its work, or 0 if no more rounds are worth it.
func (s *Presolver) Step(ctx context.Context) int64 {
	if core.Settled(s.parent) || ctx.Err() != nil {
		return 0
	}
	start := s.work
	switch {
	case s.blocks != nil:
		return s.stepBlocks(ctx)
	case s.level >= len(efforts)-s.nesting:
		return 0
	case s.level == 0:
		s.delete(ctx, make([]bool, len(s.Problem.Arcs)))
		s.exhaust(ctx, efforts[0])
		s.current, s.level = s.Record(s.parent), 1
	default:
		s.round(ctx)
		s.delegate(ctx)
	}
	return s.work - start + 1
}

// stepBlocks takes the blocks in turn, since each one's ceiling depends on the others' bounds.
func (s *Presolver) stepBlocks(ctx context.Context) (work int64) {
	for _, b := range s.blocks {
		work += b.Step(ctx)
	}
	return work
}

func (s *Presolver) round(ctx context.Context) {
	before := s.size()
	duals := s.ascend(ctx)
	if ceiling, start := s.parent.Ceiling(), s.work; s.wantsTrees() {
		if s.findTrees(ctx, duals); s.parent.Ceiling() == ceiling {
			s.nextSearch = s.work + searchPause*(s.work-start)
		}
	}
	if core.Settled(s.parent) || ctx.Err() != nil {
		return
	}
	if s.Problem.Undirected() {
		s.spared = s.Problem.Marks(s.Project(s.parent.Best()))
	}
	s.exclude(ctx, duals, s.current.Ceiling(), efforts[s.level])
	s.current, s.spared = s.Record(s.parent), nil
	switch removed := before - s.size(); {
	case removed > before/12 || ctx.Err() != nil:
	case removed > s.level*before/64 && s.Problem.Undirected():
		s.level++
	default:
		s.level = len(efforts)
	}
}

func (s *Presolver) wantsTrees() bool {
	if s.Problem.Limit != nil {
		// The ascents do not see the limits, so they are a poor guide.
		return s.parent.Best() == nil
	}
	return s.work >= s.nextSearch && !core.Settled(s.parent)
}

// delegate splits the problem if that takes a good share off its largest block.
func (s *Presolver) delegate(ctx context.Context) {
	if !s.Problem.Undirected() || core.Settled(s.parent) || ctx.Err() != nil {
		return
	}
	whole, arcs := s.Current(), len(s.Problem.Arcs)
	s.work += rebuildWork * int64(arcs)
	blocks, _ := unlessEnded(ctx, s.Problem, func() []block { return findBlocks(whole.Problem, arcs-arcs/16) })
	if blocks == nil {
		return
	}
	for _, part := range split(whole, blocks) {
		b := NewPresolver(part.Problem, part.Record, Options{Seed: s.random.Uint64(), Threads: s.threads})
		b.level, b.nesting = min(s.level, len(efforts)-s.nesting-1), s.nesting
		s.blocks = append(s.blocks, b)
	}
}

// ascend returns duals at several roots, the best first, and reports their bound.
func (s *Presolver) ascend(ctx context.Context) []rootedDual {
	p, start := s.Problem, s.work
	duals := []rootedDual{{problem: p}}
	if p.Undirected() {
		for _, i := range s.random.Perm(len(p.Terminals))[:min(len(p.Terminals), s.roots-1)] {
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
	affordable := ascentWork * int64(s.level*len(p.Arcs)*len(duals)) / (s.work - start + 1)
	s.roots = int(min(max(affordable, fewestRoots), mostRoots))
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
	var parts []Part
	switch {
	case core.Settled(s.parent):
	case s.blocks != nil:
		for _, b := range s.blocks {
			parts = append(parts, b.Parts()...)
		}
	case s.Problem.Undirected():
		parts = split(s.Current(), findBlocks(s.Problem, len(s.Problem.Arcs)))
	default:
		parts = []Part{s.Current()}
	}
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(len(a.Problem.Arcs), len(b.Problem.Arcs)) })
	return parts
}
