package bound

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// node is a subproblem in the search, with the course of its rounds.
type node struct {
	*subproblem
	// pending, unless it is nil, is a split that has yet to be applied: until then, the node
	// shares its parent's subproblem.
	pending *split
	taken   bool
	depth   int
	// history holds the LP bound of each round.
	history    []float64
	iterations int
	// floor, promise and size are its bound, its LP's bound and its bytes as the search last saw them.
	floor   int64
	promise float64
	size    int64
}

const (
	// ascentWork bounds the dual ascents of one presolve, at a few seconds.
	ascentWork = 2e9
	// A round makes this many LP iterations.
	firstIterations, mostIterations = 80, 1000
	guidedSweeps                    = 4
)

// presolve alternates dual ascent, guided trees and fixing while that removes arcs. It leaves
// the last ascent as the LP's start.
func (x *search) presolve(ctx context.Context, s *subproblem, random *rand.Rand) {
	for limit := s.work + ascentWork; s.bound <= x.ceiling(); {
		d, rows := s.ascend(ctx, plainDual(s.graph, 1), random, limit)
		s.rows, s.flow, s.price = rows, make([]float64, len(s.graph.Arcs)), make([]float64, len(s.required))
		best := x.best()
		s.weight = float64(best.Cost()+1) / float64(len(best)+1)
		s.reduced = make([]float64, len(d.reduced))
		for a, reduced := range d.reduced {
			s.reduced[a] = float64(reduced)
		}
		if s.bound = max(s.bound, d.bound()); s.bound > x.ceiling() || ctx.Err() != nil {
			return
		}
		x.offer(s.guided(ctx, x.instance, best, random, 2), false)
		dropped := make([]bool, len(s.graph.Arcs))
		if s.bound > x.ceiling() || ctx.Err() != nil || s.fix(d, x.ceiling(), dropped) == 0 {
			return
		}
		if s.drop(ctx, x.adjacency, dropped); 10*len(s.graph.Arcs) > 9*len(dropped) || s.work >= limit {
			return
		}
	}
}

// round improves a node's bound by one round of iterating, fixing and cutting. It reports
// whether another round is worth more than a split.
func (x *search) round(ctx context.Context, n *node, random *rand.Rand) bool {
	n.relax(ctx, n.core(), n.iterations)
	d := n.lagrangian(x.ceiling())
	if n.bound = max(n.bound, d.bound()); n.bound > x.ceiling() || ctx.Err() != nil {
		return true
	}
	value, objective := float64(d.value)/float64(d.scale), n.objective()
	n.history = append(n.history, value)
	if len(n.history)%3 == 2 {
		x.offer(n.guided(ctx, x.instance, x.best(), random, guidedSweeps), true)
	}
	added := n.separate(ctx, x.adjacency)
	// Once cuts are few, accuracy is what holds the bound back.
	if 20*added < len(n.rows) {
		n.iterations = min(n.iterations*5/4, mostIterations)
	}

	ceiling := x.ceiling()
	dropped := make([]bool, len(n.graph.Arcs))
	if ctx.Err() == nil && 30*n.fix(d, ceiling, dropped) > len(dropped) {
		n.drop(ctx, x.adjacency, dropped)
	}
	solved := 200*added <= len(n.rows) && math.Abs(objective-value) < 0.02*(float64(ceiling)-value)
	return !solved && n.gaining(float64(ceiling), objective)
}

// gaining reports whether the last rounds closed a fair share of the gap. It is patient at the
// top, where every gain serves all nodes, and where the LP's objective promises to close the node.
func (n *node) gaining(ceiling, objective float64) bool {
	window, share := 3, 0.2
	if n.depth == 0 {
		window, share = 10, 0.05
	}
	if objective > ceiling {
		window *= 3
	}
	if len(n.history) <= window {
		return true
	}
	now, then := slices.Max(n.history), slices.Max(n.history[:len(n.history)-window])
	return now-then > share*max(ceiling-now, 1e-3)
}

// advance works on a node for one round, and returns the nodes that take its place.
func (x *search) advance(ctx context.Context, n *node, random *rand.Rand) []*node {
	if n.pending != nil {
		n.subproblem, n.pending = n.half(ctx, x.adjacency, *n.pending, n.taken), nil
	}
	if n.bound > x.ceiling() {
		return nil
	}
	if n.flow == nil {
		x.presolve(ctx, n.subproblem, random)
		return []*node{n}
	}
	if x.round(ctx, n, random) || n.bound > x.ceiling() {
		return []*node{n}
	}
	x.offer(n.guided(ctx, x.instance, x.best(), random, guidedSweeps), true)
	by, found := n.chooseSplit()
	if !found {
		if tree := n.onlyTree(x.instance); x.valid(tree) {
			x.offer(tree, true)
		}
		return nil
	}
	child := func(taken bool) *node {
		return &node{subproblem: n.subproblem, pending: &by, taken: taken, depth: n.depth + 1, iterations: 2 * firstIterations}
	}
	return []*node{child(false), child(true)}
}
