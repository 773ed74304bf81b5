package treesearch

import (
	"context"
	"time"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// task is a few steps that lead to a tree. It can be paused.
type task struct {
	steps []step
	// read says that the task counts as one, fresh that it builds a new tree, and byLevels that it
	// anneals levels.
	read, fresh, byLevels bool

	// anneal is the one that the last step began, until it ends.
	anneal *anneal
	began  time.Time
	// tree is the latest result, in the whole problem.
	tree core.Tree
	work int64
}

// A step goes on from the task's tree. It may replace that, or begin an anneal.
type step func(ctx context.Context, t *task)

func (t *task) finished() bool { return t.anneal == nil && len(t.steps) == 0 }

// glance is the work between two looks at the clock.
const glance = 1_000_000

// advance goes on for about so much work. In a hurry, anneals cool in time for ctx's deadline.
func (t *task) advance(ctx context.Context, work int64, hurry bool) {
	deadline, timed := ctx.Deadline()
	for end := t.work + work; t.work < end && !t.finished() && ctx.Err() == nil; {
		a := t.anneal
		if a == nil {
			next := t.steps[0]
			t.steps, t.began = t.steps[1:], time.Now()
			next(ctx, t)
			continue
		}
		if hurry && timed {
			const margin = 0.95
			a.hurried = float64(time.Since(t.began)) / (margin * float64(max(deadline.Sub(t.began), 1)))
		}
		before := a.work
		a.advance(ctx, min(end-t.work, glance))
		if t.work += a.work - before; a.done() {
			t.tree, t.anneal = a.tree(), nil
		}
	}
	if t.anneal != nil {
		t.tree = t.anneal.tree()
	}
}
