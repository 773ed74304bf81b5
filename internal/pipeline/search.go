package pipeline

import (
	"context"
	"sync"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/bound"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// Budgets for the prover, in its own repeatable units of about a nanosecond.
const (
	// openingWork is spent before threads start to race. It settles most small problems.
	openingWork = 50e6
	// closingWork is spent after a budget of reads.
	closingWork = 3e9
)

// search runs the methods Tree and Auto, until the proof or the end of the budget.
func (s *shard) search(ctx context.Context) {
	ctx, s.proven = s.limited(ctx, time.Since(s.began))
	defer s.proven()
	if s.current().Optimal {
		return
	}
	prover := s.begin(ctx, StageTree)
	reads := s.Reads
	if s.UsesQPU() {
		// Reads were meant for the QPU, where they are far cheaper than tree anneals.
		reads = min(reads, DefaultTreeReads)
	}
	if s.Method == MethodTree {
		// Dual ascent only: enough for a gap, and for presolve.
		reads = s.reads(DefaultTreeReads)
		prove(ctx, prover, 1)
	} else {
		prove(ctx, prover, openingWork)
	}
	if reads == 0 {
		s.race(ctx, prover)
		return
	}
	// Trees are offered a generation at a time, so that neither timing nor threads choose among equals.
	population := treesearch.NewPopulation(s.instance, s.Best(), treesearch.Options{
		Reads: reads, Sweeps: s.Sweeps, Seed: s.Seed, Stream: uint64(s.Shard), Threads: s.threads(), FirstRead: s.current().TreeReads,
	})
	for !population.Done() && ctx.Err() == nil {
		population.Breed(ctx, s.edges(prover))
		s.offer(population.Best(), StageTree)
		s.update(func(r *Result) bool {
			r.TreeReads = population.Made()
			return true
		})
	}
	if s.Method != MethodTree {
		prove(ctx, prover, closingWork)
	}
}

// prove steps the prover until it has done that much work, or has none left.
func prove(ctx context.Context, prover *bound.Prover, work int64) {
	for work > 0 && ctx.Err() == nil {
		done := prover.Step(ctx)
		if done == 0 {
			return
		}
		work -= done
	}
}

// edges returns the edges that the annealer may use.
func (s *shard) edges(prover *bound.Prover) []graph.Edge {
	if s.presolves() {
		return prover.Edges()
	}
	return s.instance.Edges
}

// race keeps every thread busy until ctx ends. Each has a population of its own, and steps the
// shared prover when that has a node free.
func (s *shard) race(ctx context.Context, prover *bound.Prover) {
	// A resumed run must not draw the same numbers again.
	attempt := uint64(0)
	if s.Resume != nil {
		attempt = uint64(s.Resume.Elapsed)
	}
	prover.Diverge(uint64(s.Shard))
	var clock timeShare
	var threads sync.WaitGroup
	for thread := range s.threads() {
		population := treesearch.NewPopulation(s.instance, s.Best(), treesearch.Options{
			Sweeps: s.Sweeps, Seed: s.Seed + attempt, Stream: uint64(s.Shard<<16 + thread),
			Found: func(tree graph.Tree) { s.offer(tree, StageTree) },
		})
		threads.Go(func() {
			for ctx.Err() == nil {
				began := time.Now()
				if s.Method != MethodTree && clock.proverIsDue() && prover.Step(ctx) > 0 {
					clock.proved(time.Since(began))
					continue
				}
				population.Add(s.Best())
				before := s.Cost()
				population.Breed(ctx, s.edges(prover))
				clock.annealed(time.Since(began), population.Best().Cost() < before)
			}
		})
	}
	threads.Wait()
}

// timeShare divides time between the prover and the annealer.
type timeShare struct {
	mutex sync.Mutex
	// owed is how much longer the prover should run before the annealer does again.
	owed time.Duration
}

func (t *timeShare) proverIsDue() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.owed >= 0
}

func (t *timeShare) proved(spent time.Duration) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.owed -= spent
}

// annealed grants the prover equal time while the annealer improves, and most of it otherwise.
func (t *timeShare) annealed(spent time.Duration, improved bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if !improved {
		spent *= 6
	}
	t.owed += spent
}
