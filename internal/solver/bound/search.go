package bound

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// Search is a branch and cut. Its methods may be called concurrently; called in sequence, they
// are deterministic.
type Search struct {
	record core.Record
	seed   uint64

	mutex      sync.Mutex
	open, busy []*node
	steps      uint64

	maxOpenBytes int64
	// credit is the work done, less a multiple of that spent on guided trees.
	credit atomic.Int64
	// crew helps with the first node. helpable is the number of the step that works on that, or zero.
	crew     crew
	helpable atomic.Uint64
}

// New returns a search of a graph that holds every canonical optimum of interest to the record,
// which is that of the graph's problem.
func New(g *layered.Graph, record core.Record, seed uint64) *Search {
	x := &Search{
		record: record, seed: seed, maxOpenBytes: openBytesLimit(int64(len(g.Arcs))),
		open: []*node{{subproblem: newSubproblem(g), iterations: firstIterations}},
	}
	x.open[0].crew = &x.crew
	return x
}

// Step advances the most promising node, and raises the record's bound. It returns the work done,
// or zero if no node is free, at least until another Step returns.
func (x *Search) Step(ctx context.Context) int64 {
	work := x.step(ctx)
	x.record.Raise(x.bound())
	return work
}

func (x *Search) step(ctx context.Context) int64 {
	n, steps := x.take()
	if n == nil {
		helped := x.helpable.Load()
		x.crew.help(func() bool { return helped != 0 && x.helpable.Load() == helped })
		return int64(min(helped, 1))
	}
	if n.pending == nil {
		n.work = 0
	}
	successors := x.advance(ctx, n, rand.New(rand.NewPCG(x.seed, steps)))
	work, bytes := n.work+1, n.bytes()
	x.credit.Add(work)

	x.mutex.Lock()
	defer x.mutex.Unlock()
	x.busy = slices.DeleteFunc(x.busy, func(other *node) bool { return other == n })
	for _, next := range successors {
		next.floor, next.size = next.bound, bytes/int64(len(successors))
		if len(n.history) > 0 {
			next.promise = slices.Max(n.history)
		}
		x.open = append(x.open, next)
	}
	if n.depth == 0 {
		x.helpable.Store(0)
	}
	return work
}

// take removes a node from the open ones: one that is half done, else the one of least bound.
func (x *Search) take() (*node, uint64) {
	ceiling := x.record.Ceiling()
	x.mutex.Lock()
	defer x.mutex.Unlock()
	x.open = slices.DeleteFunc(x.open, func(n *node) bool { return n.floor > ceiling })
	if len(x.open) == 0 {
		return nil, 0
	}
	last := len(x.open) - 1
	at, bytes := last, int64(0)
	for i, n := range x.open {
		if bytes += n.size; n.promise < x.open[at].promise {
			at = i
		}
	}
	if bytes > x.maxOpenBytes || x.open[last].pending == nil {
		at = last
	}
	n := x.open[at]
	x.open, x.busy = slices.Delete(x.open, at, at+1), append(x.busy, n)
	if x.steps++; n.depth == 0 && n.flow != nil && !n.pivoting {
		x.helpable.Store(x.steps)
	}
	return n, x.steps
}

// bound returns a cost that no tree beats.
func (x *Search) bound() int64 {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	// Read under the lock, the ceiling is at most what closed the nodes that are gone.
	bound := x.record.Ceiling() + 1
	for _, n := range slices.Concat(x.open, x.busy) {
		bound = min(bound, n.floor)
	}
	return bound
}
