package treesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Searcher anneals one tree. It is not safe for concurrent use.
type Searcher struct {
	forest
	pathFinder
	instance  *graph.Instance
	adjacency graph.Adjacency
	terminals []graph.Vertex
	limit     int32
	random    *rand.Rand

	// The state of the move in hand.
	loose, path, deserted []graph.Vertex
	banned                graph.Vertex
	untilBlink            int
	// patience is the most steps that one search for a path may take.
	patience int
}

// NewSearcher returns a searcher that uses only the edges in adjacency, which must hold a valid tree.
func NewSearcher(in *graph.Instance, adjacency graph.Adjacency, random *rand.Rand) *Searcher {
	s := &Searcher{instance: in, adjacency: adjacency, terminals: in.Terminals, limit: int32(in.Depth()), random: random}
	s.root, s.sites, s.visits = in.Root, make([]site, in.Vertices()), make([]visit, in.Vertices())
	required := in.Required()
	for v, hops := range adjacency.Hops(in.Root) {
		s.sites[v] = site{hops: hops, required: required[v]}
	}
	return s
}

// Construct returns a tree that joins the terminals one by one, in random order, each by its
// cheapest path. If ctx ends first or a search runs out of patience, it returns a shallowest tree.
func (s *Searcher) Construct(ctx context.Context) graph.Tree {
	s.clear()
	s.banned, s.untilBlink, s.patience = none, math.MaxInt, constructPatience+64*len(s.sites)
	shallowest := func() graph.Tree { return s.instance.Tree(s.adjacency.ShallowestParents(s.root)) }
	for i, at := range s.random.Perm(len(s.terminals)) {
		if i%16 == 15 && ctx.Err() != nil {
			return shallowest()
		}
		if t := s.terminals[at]; s.sites[t].parent == none {
			if !s.settle(request{vertex: t, budget: unlimited, notUnder: none}) {
				return shallowest()
			}
			s.commit()
		}
	}
	parents := make(graph.Parents, len(s.sites))
	s.copyParents(parents)
	return s.instance.Tree(parents)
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
func (s *Searcher) Anneal(ctx context.Context, start graph.Tree, schedule Schedule) graph.Tree {
	s.clear()
	for _, a := range start {
		s.relink(link{vertex: a.To, parent: a.From, up: a.Cost})
	}
	if s.cost == 0 {
		return start
	}
	s.untilBlink, s.patience = meanBlinkGap, movePatience
	best, bestCost := start.Parents(len(s.sites)), s.cost
	// The best tree is copied only when the search is about to leave it.
	unsaved := false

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
				s.copyParents(best)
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
		s.copyParents(best)
	}
	return s.instance.Tree(best)
}
