package reduce

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// blockSize is how many vertices a thread takes at a time.
const blockSize = 64

// cacheLine keeps apart what different threads write.
type cacheLine [64]byte

func blocksOf(vertices int) int { return (vertices + blockSize - 1) / blockSize }

func blockRange(block, vertices int) (first, end core.Vertex) {
	return core.Vertex(block * blockSize), core.Vertex(min((block+1)*blockSize, vertices))
}

// inParallel runs the jobs below count, each on some thread below threads, until ctx ends.
func inParallel(ctx context.Context, threads, count int, run func(thread, job int)) {
	var next atomic.Int64
	serve := func(thread int) {
		for job := int(next.Add(1) - 1); job < count && ctx.Err() == nil; job = int(next.Add(1) - 1) {
			run(thread, job)
		}
	}
	var helpers sync.WaitGroup
	for thread := 1; thread < min(threads, count); thread++ {
		helpers.Go(func() { serve(thread) })
	}
	serve(0)
	helpers.Wait()
}

// interrupted looks at ctx once in so many steps of a loop.
func interrupted(ctx context.Context, step int) bool { return step%256 == 0 && ctx.Err() != nil }

// quickArcs is the most arcs of a problem that is written anew within some 30 ms.
const quickArcs = 100_000

// unlessEnded returns what a linear pass over p makes, and false if ctx ends first. A long pass
// is then left to finish on its own, so it must write nothing that others read.
func unlessEnded[T any](ctx context.Context, p *core.Problem, pass func() T) (made T, ok bool) {
	if ctx.Err() != nil {
		return made, false
	}
	if len(p.Arcs) <= quickArcs {
		return pass(), true
	}
	done := make(chan T, 1)
	go func() { done <- pass() }()
	select {
	case made = <-done:
		return made, true
	case <-ctx.Done():
		return made, false
	}
}
