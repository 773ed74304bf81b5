package solver

import (
	"context"
	"sync"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// Budgets for the prover, in its own repeatable units of about a nanosecond.
const (
	// openingWork is spent before threads start to race. It settles most small problems.
	openingWork = 50e6
	// closingWork is spent after a budget of reads.
	closingWork = 3e9
)

// Search runs until the reads are made or ctx ends, which it should once the record is optimal.
func (s *Solver) Search(ctx context.Context) {
	o := s.options
	if o.TreesOnly {
		s.Prove(ctx, 1)
	} else {
		s.Prove(ctx, openingWork)
	}
	if o.Reads == 0 {
		s.race(ctx)
		return
	}
	// Trees are offered a generation at a time, so that neither timing nor threads choose among equals.
	population := treesearch.NewPopulation(s.instance, s.record.Best(), treesearch.Options{
		Reads: o.Reads, Sweeps: o.Sweeps, Seed: o.Seed, Stream: o.Stream, Threads: o.Threads, FirstRead: o.FirstRead,
	})
	for !population.Done() && ctx.Err() == nil {
		population.Breed(ctx, s.edges())
		s.record.Found(population.Best())
		s.record.Annealed(population.Made())
	}
	if !o.TreesOnly {
		s.Prove(ctx, closingWork)
	}
}

// edges returns the edges that the annealer may use.
func (s *Solver) edges() []graph.Edge {
	if s.options.Presolve {
		return s.prover.Edges()
	}
	return s.instance.Edges
}

// race keeps every thread busy until ctx ends. Each has a population of its own, and steps the
// shared prover when that has a node free.
func (s *Solver) race(ctx context.Context) {
	o := s.options
	s.prover.Diverge(o.Stream)
	var clock timeShare
	var threads sync.WaitGroup
	for thread := range uint64(o.Threads) {
		population := treesearch.NewPopulation(s.instance, s.record.Best(), treesearch.Options{
			Sweeps: o.Sweeps, Seed: o.Seed + o.Attempt, Stream: o.Stream<<16 + thread, Found: s.record.Found,
		})
		threads.Go(func() {
			for ctx.Err() == nil {
				began := time.Now()
				if !o.TreesOnly && clock.proverIsDue() && s.prover.Step(ctx) > 0 {
					clock.proved(time.Since(began))
					continue
				}
				population.Add(s.record.Best())
				before := s.record.Cost()
				population.Breed(ctx, s.edges())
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
