package treesearch

import (
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// walk is a random walk over valid trees.
type walk interface {
	// step makes a few moves at a temperature, which is in typical costs of a key path. It returns
	// how much of a sweep they are, and their work.
	step(temperature float64) (sweeps float64, work int64)
	bestTree() core.Tree
}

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
func (a *anneal) advance(work int64) {
	for end := a.work + work; !a.done() && a.work < end; {
		sweeps, work := a.step(a.hot * math.Pow(a.cold/a.hot, a.progress()))
		a.swept, a.work = a.swept+sweeps, a.work+work
	}
}

// glance is the work between two looks at the context.
const glance = 1_000_000
