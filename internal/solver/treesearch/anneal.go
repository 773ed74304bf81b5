package treesearch

import (
	"context"
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// walk is a random walk over valid trees.
type walk interface {
	// step makes a few moves at a temperature, which is in typical costs of a key path. It returns
	// how much of a sweep they are, and their work.
	step(ctx context.Context, temperature float64) (sweeps float64, work int64)
	// tree returns the cheapest tree met. If that is still the start, it returns the tree in hand,
	// which may well be better in places.
	tree() core.Tree
}

const (
	// cooling is the share of an anneal before it turns into a descent.
	cooling = 0.93
	// reheating is the heat for a tree that is already good, as a share of the usual.
	reheating = 0.6
)

// anneal cools a walk, and can be paused.
type anneal struct {
	walk
	hot, cold float64
	// The anneal ends with its sweeps or with its budget of work.
	sweeps, swept float64
	budget, work  int64
	// hurried is the least share of the cooling that counts as done.
	hurried float64
}

func (a *anneal) progress() float64 {
	return max(a.swept/a.sweeps, float64(a.work)/float64(a.budget), a.hurried)
}

func (a *anneal) done() bool { return a.progress() >= 1 }

// advance goes on for about so much work.
func (a *anneal) advance(ctx context.Context, work int64) {
	for end := a.work + work; !a.done() && a.work < end && ctx.Err() == nil; {
		var temperature float64
		if cooled := a.progress() / cooling; cooled < 1 {
			temperature = a.hot * math.Pow(a.cold/a.hot, cooled)
		}
		sweeps, work := a.step(ctx, temperature)
		a.swept, a.work = a.swept+sweeps, a.work+work
	}
}
