package bound

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/lp"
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
	// unsettled counts the rounds since the simplex method last reached an optimum.
	unsettled int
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
	// mostUnsettled keeps an LP that floating point cannot solve from holding up the search for ever.
	mostUnsettled = 20
)

// presolve alternates dual ascent, guided trees and fixing while that removes arcs. It leaves
// the last ascent as the LP's start.
func (x *Search) presolve(ctx context.Context, s *subproblem, random *rand.Rand) {
	for limit := s.work + ascentWork; s.bound <= x.record.Ceiling(); {
		d := s.ascend(ctx, random, limit-s.work)
		if s.bound = max(s.bound, d.Bound()); s.bound > x.record.Ceiling() || ctx.Err() != nil {
			return
		}
		x.record.Raise(s.bound)
		x.record.Offer(s.guided(ctx, x.record.Best(), random, 2), core.FromPresolve)
		dropped := make([]bool, len(s.graph.Arcs))
		if s.bound > x.record.Ceiling() || ctx.Err() != nil || s.fix(d, x.record.Ceiling(), dropped) == 0 {
			return
		}
		if s.drop(ctx, dropped); 10*len(s.graph.Arcs) > 9*len(dropped) || s.work >= limit {
			return
		}
	}
}

// ascend starts the LP afresh from a dual ascent.
func (s *subproblem) ascend(ctx context.Context, random *rand.Rand, work int64) core.Dual {
	g := s.graph
	s.rows, s.flow, s.reduced, s.status = nil, make([]float64, len(g.Arcs)), make([]float64, len(g.Arcs)), make([]lp.Status, len(g.Arcs))
	task := ascent.Task{Graph: &g.Digraph, Root: layered.Root, Earlier: g.Earlier, Work: max(work, 1)}
	for _, t := range s.terminals() {
		task.Targets = append(task.Targets, g.Copies(t))
		s.require(t)
	}
	if len(g.Nodes) > g.Problem.Vertices() {
		// A vertex counts the same however many copies it has, or those near the root would wait too long.
		task.Sizes = make([]int64, len(g.Nodes))
		for node, n := range g.Nodes {
			first, end := g.Problem.In(n.Vertex)
			task.Sizes[node] = 1024 * int64(end-first) / int64(len(g.Copies(n.Vertex)))
		}
	}
	room := s.maxEntries
	task.Raised = func(cut []int32, amount int64) {
		if room -= len(cut); room >= 0 {
			s.rows = append(s.rows, row{plus: slices.Clone(cut), least: 1, multiplier: float64(amount)})
		}
	}
	d := core.PlainDual(&g.Digraph, 1)
	s.work += task.Ascend(ctx, &d, random)
	s.mergeRows()
	if s.ascent, s.retryAt = d, 0; room < 0 {
		s.retryAt = len(g.Arcs) * 2 / 3
	}
	for a, reduced := range d.Reduced {
		s.reduced[a] = float64(reduced)
	}
	return d
}

// round improves a node's bound by one round of iterating, fixing and cutting. It reports
// whether another round is worth more than a split.
func (x *Search) round(ctx context.Context, n *node, random *rand.Rand) bool {
	if n.weight == 0 {
		n.weight = n.typicalCost() * env("WEIGHT", 1)
		if env("WARM", 1) > 0 {
			n.startFrom(x.record.Best())
		}
		if tTrace {
			println("ascent", n.bound)
		}
	}
	w0 := n.work
	settled := n.relax(ctx, n.iterations, x.record.Ceiling())
	w1 := n.work
	d := n.lagrangian(x.record.Ceiling())
	if n.bound = max(n.bound, d.Bound()); n.bound > x.record.Ceiling() || ctx.Err() != nil {
		return true
	}
	value, objective := float64(d.Value)/float64(d.Scale), n.objective()
	if n.unsettled++; !settled && n.unsettled < mostUnsettled {
		if tTrace {
			println("  unsettled", int64(value), len(n.rows), n.entries())
		}
		return true
	}
	n.history, n.unsettled = append(n.history, value), 0
	if n.pivoting {
		x.record.Offer(n.whole(0.5), core.FromProof)
	}
	if len(n.history)%3 == 2 {
		x.follow(ctx, n, random)
	}
	w2 := n.work
	added := n.separate(ctx, random)
	if tTrace {
		fmt.Fprintf(os.Stderr, "%.2f d%d r%d value %.2f obj %.2f ceil %d nodes %d arcs %d rows %d nz %d added %d lp %d heur %d sep %d\n", cpu(), n.depth, len(n.history), value, objective, x.record.Ceiling(), len(n.graph.Nodes), len(n.graph.Arcs), len(n.rows), n.entries(), added, (w1-w0)/1e6, (w2-w1)/1e6, (n.work-w2)/1e6)
	}
	// Once cuts are few, accuracy is what holds the bound back. It also makes them quicker to find.
	if n.work-w2 > 3*(w1-w0) {
		n.iterations = min(n.iterations*2, 4*mostIterations)
	} else if 20*added < len(n.rows) && n.iterations < mostIterations {
		n.iterations = n.iterations * 5 / 4
	}

	ceiling := x.record.Ceiling()
	dropped := make([]bool, len(n.graph.Arcs))
	if d.Bound() < n.ascent.Bound() {
		d = n.ascent
	} else if len(n.history) > 3 {
		n.ascent = core.Dual{Scale: 1}
	}
	if ctx.Err() == nil && 30*n.fix(d, ceiling, dropped) > len(dropped) {
		n.drop(ctx, dropped)
	}
	if n.bound > ceiling || float64(added) < env("REFINE", 0.05)*float64(len(n.rows)) && n.refine(random) {
		return true
	}
	solved := 200*added <= len(n.rows) && math.Abs(objective-value) < 0.02*(float64(ceiling)-value)
	if n.pivoting {
		solved = solved && added == 0
	}
	return !solved && n.gaining(float64(ceiling), objective)
}

// follow offers a tree that follows the flow, unless such trees have had their share of the work.
func (x *Search) follow(ctx context.Context, n *node, random *rand.Rand) {
	if n.graph.Exact() || x.credit.Load() >= 0 {
		before := n.work
		x.record.Offer(n.guided(ctx, x.record.Best(), random, guidedSweeps), core.FromProof)
		x.credit.Add(-6 * (n.work - before))
	}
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
func (x *Search) advance(ctx context.Context, n *node, random *rand.Rand) []*node {
	if n.pending != nil {
		n.subproblem, n.pending = n.half(ctx, *n.pending, n.taken), nil
	}
	if n.bound > x.record.Ceiling() {
		return nil
	}
	if n.flow == nil || n.depth == 0 && len(n.graph.Arcs) < n.retryAt {
		n.history, n.iterations, n.weight = nil, firstIterations, 0
		x.presolve(ctx, n.subproblem, random)
		return []*node{n}
	}
	if x.round(ctx, n, random) || n.bound > x.record.Ceiling() {
		return []*node{n}
	}
	x.follow(ctx, n, random)
	if !n.pivoting && !n.graph.Exact() && tEngine >= 0 {
		n.startPivoting()
		n.history = nil
		return []*node{n}
	}
	by, found := n.chooseSplit(ctx, x.record.Ceiling())
	if !found {
		// No vertex has a choice of parents, so there is one tree at most.
		x.record.Offer(n.whole(0), core.FromProof)
		return nil
	}
	child := func(taken bool) *node {
		return &node{subproblem: n.subproblem, pending: &by, taken: taken, depth: n.depth + 1, iterations: 2 * firstIterations}
	}
	return []*node{child(false), child(true)}
}

// Narrow returns the part of a graph that about that much work cannot rule out of a canonical
// optimum that is of interest to the record, and a bound.
func Narrow(ctx context.Context, g *layered.Graph, record core.Record, seed uint64, work int64) *layered.Graph {
	x, random := New(g, record, seed), rand.New(rand.NewPCG(seed, 0))
	n := x.open[0]
	x.presolve(ctx, n.subproblem, random)
	for n.work < work && ctx.Err() == nil && len(n.graph.Arcs) > len(record.Best()) && n.bound <= record.Ceiling() && x.round(ctx, n, random) {
		continue
	}
	record.Raise(n.bound)
	return n.graph
}
