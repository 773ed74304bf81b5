package embed

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

const (
	// An anneal has fewer sweeps where they are costly, within these bounds.
	mostSweeps, leastSweeps = 150, 24
	// sweepWork is the sweeps times the sum of the variables' squared degrees.
	sweepWork = 4e7
	// growth is the ratio between the lengths of successive rounds.
	growth = 8
	// retries bounds the further rounds, each twice as long, that follow a near miss.
	retries = 2
	// floorplanSweeps is the length of a floorplan's anneal for each sweep of the chains.
	floorplanSweeps = 10
	// leastFloorplan is the number of variables from which a floorplan pays.
	leastFloorplan = 20
	// A clique start is tried from the first share of coupled pairs, and preferred from the second.
	cliqueTried, cliquePreferred = 0.1, 0.5
	// cliqueEntry is where a clique start joins the schedule: any hotter, and it would melt.
	cliqueEntry = 0.5
)

// outcome is the best of one or more tries.
type outcome struct {
	chains Chains // nil unless a try succeeded
	try    int
	// overlaps is the fewest that any try came down to.
	overlaps int
}

var noOutcome = outcome{overlaps: math.MaxInt}

// or merges two outcomes. Ties go to the earlier try, so the order of merging does not matter.
func (a outcome) or(b outcome) outcome {
	if Better(b.chains, a.chains) || !Better(a.chains, b.chains) && b.try < a.try {
		a.chains, a.try = b.chains, b.try
	}
	a.overlaps = min(a.overlaps, b.overlaps)
	return a
}

// nearMiss is the number of overlaps up to which a longer anneal may succeed.
func (p *problem) nearMiss() int { return 2 + len(p.region)/200 }

// hopeless is the number of overlaps beyond which no anneal is expected to.
func (p *problem) hopeless() int { return 8 + len(p.region)/6 }

// search runs rounds of tries. The first rounds are short, so that there is an embedding
// early, and so that a hopeless model costs little.
type search struct {
	*problem
	Options
	tried int
	best  outcome
}

func (s *search) run(ctx context.Context) {
	n, work := float64(len(s.coupled)), 0.0
	for _, v := range s.coupled {
		work += math.Pow(float64(len(s.source.of(v))), 2)
	}
	density := float64(len(s.reverse)) / (n * (n - 1))
	sweeps := int(min(math.Ceil(s.Effort*min(max(sweepWork/work, leastSweeps), mostSweeps)), 1<<24))
	length := min(sweeps/growth+1, leastSweeps)

	if density >= cliqueTried {
		s.round(ctx, 1, length, true)
	}
	withClique := density >= cliquePreferred
	if !withClique {
		fromClique := s.best
		plain := s.round(ctx, 1, length, false)
		withClique = density >= cliqueTried && plain.overlaps > fromClique.overlaps+s.nearMiss()
	}
	for length *= growth; 2*length < sweeps && s.best.overlaps <= s.hopeless(); length *= growth {
		s.round(ctx, min(s.Tries, DefaultTries), length, withClique)
	}
	if s.best.overlaps <= s.hopeless() {
		s.round(ctx, s.Tries, sweeps, withClique)
	}
	for i := 1; i <= retries && s.best.chains == nil && s.best.overlaps <= s.nearMiss(); i++ {
		s.round(ctx, s.Tries, sweeps<<i, withClique)
	}
}

// round makes tries in parallel and returns their best. With a clique, every other one starts from it.
func (s *search) round(ctx context.Context, tries, sweeps int, withClique bool) outcome {
	var (
		best    = noOutcome
		mutex   sync.Mutex
		started atomic.Int64
		workers sync.WaitGroup
	)
	for range min(s.Threads, tries) {
		workers.Go(func() {
			for i := int(started.Add(1)) - 1; i < tries && ctx.Err() == nil; i = int(started.Add(1)) - 1 {
				result := s.try(ctx, s.tried+i, sweeps, withClique && i%2 == 0)
				mutex.Lock()
				best = best.or(result)
				mutex.Unlock()
			}
		})
	}
	workers.Wait()
	s.tried += tries
	s.best = s.best.or(best)
	return best
}

// try anneals once, from a clique embedding, a floorplan, or chains placed one by one.
func (s *search) try(ctx context.Context, try, sweeps int, fromClique bool) outcome {
	seeds := rand.NewPCG(s.Seed, s.Stream)
	a := newAnnealer(s.problem, rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()+uint64(try))))
	var paths [][]int32
	if fromClique {
		paths = s.cliquePaths(ctx, a.random.IntN(4))
	}
	entry := 0.0
	switch {
	case 2*len(paths) > len(s.coupled):
		a.lay(paths)
		entry = cliqueEntry
	case s.lines > 0 && len(s.coupled) >= leastFloorplan:
		f := newFloorplan(s.problem, a.random)
		f.anneal(ctx, a.random, floorplanSweeps*sweeps)
		f.seed(a.mover)
	}
	if a.place(ctx) {
		a.run(ctx, entry, sweeps)
	}
	result := outcome{try: try, overlaps: a.fewest}
	if a.best != nil {
		result.chains, result.overlaps = s.complete(a.best), 0
	}
	return result
}
