package bound

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/lp"
)

// ascentWork bounds the dual ascents of one presolve, at a few seconds.
const ascentWork = 2e9

// presolve alternates dual ascent, guided trees and fixing while that removes arcs. It leaves
// the last ascent as the LP's start. The node must be the first.
func (x *Search) presolve(ctx context.Context, n *node, random *rand.Rand) {
	n.history, n.iterations = nil, firstIterations
	for limit := n.work + ascentWork; ; {
		n.ascend(ctx, random, limit-n.work)
		n.bound = max(n.bound, n.ascent.Bound())
		if x.record.Raise(n.bound); x.closed(ctx, n) {
			return
		}
		x.record.Offer(n.guided(ctx, x.record.Best(), random, 2), core.FromPresolve)
		dropped := make([]bool, len(n.graph.Arcs))
		if x.closed(ctx, n) || n.fix(n.ascent, x.record.Ceiling(), dropped) == 0 {
			break
		}
		if n.drop(ctx, dropped); 10*len(n.graph.Arcs) > 9*len(dropped) || n.work >= limit {
			break
		}
	}
	n.startFrom(x.record.Best())
}

// ascend starts the LP afresh from a dual ascent.
func (s *subproblem) ascend(ctx context.Context, random *rand.Rand, work int64) {
	g := s.graph
	s.rows, s.pivoting, s.retryAt = nil, false, 0
	s.flow, s.reduced, s.status = make([]float64, len(g.Arcs)), make([]float64, len(g.Arcs)), make([]lp.Status, len(g.Arcs))
	task := ascent.Task{Graph: &g.Digraph, Root: layered.Root, Earlier: g.Earlier, Sizes: sizes(g), Work: max(work, 1)}
	for _, t := range s.terminals() {
		task.Targets = append(task.Targets, g.Copies(t))
		s.require(t)
	}
	room := s.maxEntries
	task.Raised = func(cut []int32, amount int64) {
		if room -= len(cut); room >= 0 {
			s.rows = append(s.rows, row{plus: slices.Clone(cut), least: 1, multiplier: float64(amount)})
		} else {
			s.retryAt = len(g.Arcs) * 2 / 3
		}
	}
	s.ascent = core.PlainDual(&g.Digraph, 1)
	s.work += task.Ascend(ctx, &s.ascent, random)
	s.mergeRows()

	// The weight is a median, since a mean would follow the few dear arcs that every tree has.
	free := []int64{1}
	for a, reduced := range s.ascent.Reduced {
		if s.reduced[a] = float64(reduced); reduced == 0 && g.Arcs[a].Cost > 0 {
			free = append(free, g.Arcs[a].Cost)
		}
	}
	slices.Sort(free)
	s.weight = float64(free[len(free)/2])
}

// sizes lets a vertex count the same however many copies it has. Otherwise the terminals near the
// root, which have most, would wait while the others spent their arcs.
func sizes(g *layered.Graph) []int64 {
	if !g.Exact() {
		return nil
	}
	sizes := make([]int64, len(g.Nodes))
	for node, n := range g.Nodes {
		first, end := g.Problem.In(n.Vertex)
		sizes[node] = 1024 * int64(end-first) / int64(len(g.Copies(n.Vertex)))
	}
	return sizes
}

// Narrow returns the part of a graph that about that much work cannot rule out of a canonical
// optimum that is of interest to the record, and raises the record's bound.
func Narrow(ctx context.Context, g *layered.Graph, record core.Record, seed uint64, work int64) *layered.Graph {
	x, random := New(g, record, seed), rand.New(rand.NewPCG(seed, 0))
	n := x.open[0]
	x.presolve(ctx, n, random)
	// Better multipliers go on removing arcs for a while after the bound has stopped rising.
	const patience = 6
	for idle := 0; idle < patience && n.work < work && !x.closed(ctx, n) && len(n.graph.Arcs) > len(record.Best()); idle++ {
		if before := len(n.graph.Arcs); x.round(ctx, n, random) || len(n.graph.Arcs) < before {
			idle = 0
		}
	}
	record.Raise(n.bound)
	return n.graph
}
