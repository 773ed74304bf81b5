package bound

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// search is a branch and cut over one graph, in grains. Several goroutines may step it at once.
type search struct {
	instance  *graph.Instance
	adjacency graph.Adjacency
	// best returns the best valid tree of instance, and offer proposes one.
	best  func() graph.Tree
	offer func(tree graph.Tree, fromLP bool)
	// ceiling returns the cost above which a tree is of no interest. It never rises.
	ceiling func() int64

	mutex      sync.Mutex
	open, busy []*node
	// top is the graph before any split, less what has been fixed.
	top   *layered.Graph
	steps uint64

	maxOpenBytes int64
}

func (x *search) start(g *layered.Graph) {
	x.open = []*node{{subproblem: newSubproblem(x.instance, g), iterations: firstIterations}}
	x.top, x.maxOpenBytes = g, openBytesLimit(int64(len(g.Arcs)))
}

func (x *search) valid(tree graph.Tree) bool {
	_, err := x.instance.Verify(tree)
	return err == nil
}

// step advances the most promising node. It returns the work done, or zero if no node is free.
func (x *search) step(ctx context.Context, seed uint64) int64 {
	n, steps := x.take()
	if n == nil {
		return 0
	}
	if n.pending == nil {
		n.work = 0
	}
	successors := x.advance(ctx, n, rand.New(rand.NewPCG(seed, steps)))
	work, bytes := n.work+1, n.bytes()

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
		x.top = n.graph
	}
	return work
}

// take removes a node from the open ones: one that is half done, else the one of least bound.
func (x *search) take() (*node, uint64) {
	ceiling := x.ceiling()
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
	x.steps++
	return n, x.steps
}

// bound returns a cost that no tree beats.
func (x *search) bound() int64 {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	// Read under the lock, the ceiling is at most what closed the nodes that are gone.
	bound := x.ceiling() + 1
	for _, n := range slices.Concat(x.open, x.busy) {
		bound = min(bound, n.floor)
	}
	return bound
}

func (x *search) graph() *layered.Graph {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	return x.top
}
