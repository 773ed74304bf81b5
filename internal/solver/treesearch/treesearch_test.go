package treesearch_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

func breed(ctx context.Context, p *core.Problem, o treesearch.Options) core.Tree {
	start, _ := treesearch.Build(ctx, p, nil, rand.New(rand.NewPCG(0, 0)))
	population := treesearch.NewPopulation(p, start, o)
	for !population.Done() && ctx.Err() == nil {
		population.Breed(ctx)
	}
	return population.Best()
}

func TestFindsTheOptimumOfSmallProblems(t *testing.T) {
	for seed := range uint64(1500) {
		p := coretest.Random(seed, 9)
		tree := breed(t.Context(), p, treesearch.Options{Reads: 8, Sweeps: 30, Seed: seed})
		if err, want := p.Verify(tree), coretest.Optimum(p); err != nil || p.Cost(tree) != want {
			t.Fatalf("seed %d: got %d, %v; want %d", seed, p.Cost(tree), err, want)
		}
	}
}
