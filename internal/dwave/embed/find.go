package embed

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

// ErrDoesNotFit reports a model that is too large for the graph, or for which no embedding was found.
var ErrDoesNotFit = errors.New("the model does not fit")

// DefaultTries is the number of anneals in each round of a search.
const DefaultTries = 2

// Options tune a search. The zero value is the default.
type Options struct {
	// Seed and Stream choose the random numbers. Searches that differ in either are independent.
	Seed, Stream uint64
	// Threads bounds the tries that run at once. The default is every core.
	Threads int
	// Tries is the number of independent anneals. The default is DefaultTries.
	Tries int
	// Effort multiplies the length of each anneal. The default is 1.
	Effort float64
}

// Find returns a verified embedding with short chains, each in ascending order. It ends by itself,
// and its result does not depend on the number of threads. If ctx ends first, it returns the best
// embedding so far. Without one, the error wraps ErrDoesNotFit, and ctx's error if it has ended.
func Find(ctx context.Context, source Source, g *topology.Graph, o Options) (Chains, error) {
	if err := source.validate(); err != nil {
		return nil, err
	}
	p, err := newProblem(source, g)
	if err != nil {
		return nil, err
	}
	if len(p.coupled) == 0 {
		return p.complete(make(Chains, source.Variables)), nil
	}
	s := search{problem: p, Options: o.withDefaults(), best: noOutcome}
	s.run(ctx)
	switch {
	case s.best.chains != nil:
		return s.best.chains, Verify(source, g, s.best.chains)
	case ctx.Err() != nil:
		return nil, fmt.Errorf("%w: no embedding was found in time: %w", ErrDoesNotFit, ctx.Err())
	case s.best.overlaps == 0:
		return nil, fmt.Errorf("%w: its chains leave too few qubits for its %d uncoupled variables", ErrDoesNotFit, source.Variables-len(p.coupled))
	}
	return nil, fmt.Errorf("%w: no embedding of %d variables and %d couplers in %d qubits was found; at best, chains overlapped in %d places",
		ErrDoesNotFit, source.Variables, len(p.reverse)/2, len(g.Qubits), s.best.overlaps)
}

func (o Options) withDefaults() Options {
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Tries <= 0 {
		o.Tries = DefaultTries
	}
	if o.Effort <= 0 || math.IsNaN(o.Effort) {
		o.Effort = 1
	}
	return o
}
