package treesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Searcher anneals one tree. It is not safe for concurrent use.
type Searcher struct {
	forest
	pathFinder
	problem   *core.Problem
	terminals []core.Vertex
	// stride is a typical length of an arc.
	stride int64
	random *rand.Rand

	// The state of the move in hand.
	loose, path, deserted []core.Vertex
	banned                core.Vertex
	untilBlink            int
	// patience is the most steps that one search for a path may take.
	patience int
}

func newSearcher(p *core.Problem, random *rand.Rand) *Searcher {
	s := &Searcher{problem: p, terminals: p.Terminals, random: random}
	s.root, s.arcs, s.limited = p.Root, p.Arcs, p.Limit != nil
	s.sites, s.visits = make([]site, p.Vertices()), make([]visit, p.Vertices())
	for v := range s.sites {
		s.sites[v].required = p.Required[v]
	}
	if s.steps = 2 * len(p.Arcs); s.limited {
		earliest, _ := p.Earliest(nil)
		for v := range s.sites {
			s.sites[v].earliest, s.sites[v].limit = earliest[v], p.Limit[v]
		}
		s.stride = 1
	}
	return s
}

func (s *Searcher) work() int64 { return 10 * int64(s.steps) }

// Build returns a tree that is cheap under the guide's arc costs, or under its own if that is nil.
func Build(ctx context.Context, p *core.Problem, guide []int64, random *rand.Rand) (tree core.Tree, work int64) {
	if guide == nil {
		s := newSearcher(p, random)
		return s.construct(ctx), s.work()
	}
	arcs := slices.Clone(p.Arcs)
	for i := range arcs {
		arcs[i].Cost = guide[i]
	}
	guided, given := core.New(p.Root, slices.Clone(p.Required), p.Limit, arcs)
	tree, work = Build(ctx, guided, nil, random)
	for i, a := range tree {
		tree[i] = given[a]
	}
	return tree, work + 100*int64(len(arcs))
}

// Improve returns a tree that is no dearer than a valid one. With no sweeps it only descends.
func Improve(ctx context.Context, p *core.Problem, tree core.Tree, sweeps int, random *rand.Rand) (better core.Tree, work int64) {
	if tree == nil {
		return nil, 0
	}
	s := newSearcher(p, random)
	return s.Anneal(ctx, tree, Schedule{Sweeps: max(sweeps, 2), Heat: 0.4 * float64(min(sweeps, 1))}), s.work()
}

// Follow returns a valid tree that keeps to the given arcs where it can.
func Follow(ctx context.Context, p *core.Problem, arcs []int32, random *rand.Rand) (tree core.Tree, work int64) {
	guide := p.Costs()
	for i, marked := range p.Marks(arcs) {
		if marked {
			guide[i] = 0
		}
	}
	return Build(ctx, p, guide, random)
}

// construct joins the terminals one by one, in random order, each by its cheapest path.
func (s *Searcher) construct(ctx context.Context) core.Tree {
	s.clear()
	s.banned, s.untilBlink, s.patience = none, math.MaxInt, constructPatience+64*len(s.sites)
	for i, at := range s.random.Perm(len(s.terminals)) {
		if i%16 == 15 && ctx.Err() != nil {
			return s.problem.ShortestTree(nil)
		}
		if t := s.terminals[at]; s.sites[t].parent == none {
			if !s.settle(request{vertex: t, latest: s.sites[t].limit, budget: unlimited, notBy: none}) {
				return s.problem.ShortestTree(nil)
			}
			s.commit()
		}
	}
	return s.tree()
}

func (s *Searcher) tree() core.Tree {
	into := make([]int32, len(s.sites))
	s.copyArcs(into)
	return s.problem.Tree(into)
}

// Schedule is the course of one anneal.
type Schedule struct {
	// Sweeps is the length, in moves for each edge of the starting tree.
	Sweeps int
	// Heat is the starting temperature, as a share of the default one.
	Heat float64
	// Deadline, unless it is zero, speeds the cooling up so as to end by then.
	Deadline time.Time
}

// Climbing a very deep tree for each vertex that a search meets would take quadratic time, and
// overrun the time limit. These are far above what other searches need.
const movePatience, constructPatience = 200_000, 2_000_000

// Temperatures, in mean edge costs of the tree.
const (
	hot  = 0.25
	cold = 0.02
)

// Anneal returns the best tree that it meets on the way from start, which must use only the
// searcher's edges. It returns early when ctx ends.
func (s *Searcher) Anneal(ctx context.Context, start core.Tree, schedule Schedule) core.Tree {
	s.clear()
	for _, a := range start {
		s.relink(link{vertex: s.arcs[a].Head, arc: a})
	}
	for _, a := range start {
		s.prune(s.arcs[a].Head)
	}
	s.commit()
	if s.cost == 0 {
		return s.tree()
	}
	s.untilBlink, s.patience = meanBlinkGap, movePatience
	best, bestCost := make([]int32, len(s.sites)), s.cost
	// The best tree is copied only when the search is about to leave it.
	unsaved := false
	s.copyArcs(best)

	const movesPerStep = 32
	began, steps := time.Now(), (schedule.Sweeps*len(start)+movesPerStep-1)/movesPerStep
	first := max(hot*schedule.Heat, cold)
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		progress := float64(step) / float64(steps)
		if !schedule.Deadline.IsZero() {
			progress = min(max(progress, float64(time.Since(began))/float64(schedule.Deadline.Sub(began))), 1)
		}
		temperature := first * math.Pow(cold/first, progress) * float64(bestCost) / float64(len(start))
		for range movesPerStep {
			threshold := s.cost + int64(temperature*s.random.ExpFloat64())
			if unsaved && threshold > bestCost {
				s.copyArcs(best)
				unsaved = false
			}
			if s.try(threshold) {
				s.commit()
				if s.cost < bestCost {
					bestCost, unsaved = s.cost, true
				}
			}
		}
	}
	if unsaved {
		s.copyArcs(best)
	}
	return s.problem.Tree(best)
}
