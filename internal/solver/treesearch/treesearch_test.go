package treesearch_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func run(ctx context.Context, in *graph.Instance, o treesearch.Options) graph.Tree {
	start := treesearch.NewSearcher(in, in.Adjacency(), rand.New(rand.NewPCG(0, 0))).Construct(ctx)
	p := treesearch.NewPopulation(in, start, o)
	for !p.Done() && ctx.Err() == nil {
		p.Breed(ctx, in.Edges)
	}
	return p.Best()
}

func TestFindsTheOptimumOfSmallGraphs(t *testing.T) {
	for seed := range uint64(1500) {
		in, _ := testkit.Random(seed, 10).Nonnegative()
		cost, err := in.Verify(run(t.Context(), in, treesearch.Options{Reads: 8, Sweeps: 30, Seed: seed}))
		if want := testkit.Optimum(in); err != nil || cost != want {
			t.Fatalf("seed %d: got %d, %v; want %d", seed, cost, err, want)
		}
	}
}

// tight returns a sparse instance whose hop limit is at or just above the least that works.
func tight(seed uint64) *graph.Instance {
	in := testkit.Sparse(seed, 80, 90+int(seed%8)*30, 5+int(seed%70), 1)
	for in.Feasible() != nil {
		in = in.WithMaxDepth(in.MaxDepth + 1)
	}
	return in.WithMaxDepth(in.MaxDepth + int(seed%3))
}

func TestEveryTreeOnTheWayIsValid(t *testing.T) {
	for seed := range uint64(150) {
		in := tight(seed)
		s := treesearch.NewSearcher(in, in.Adjacency(), rand.New(rand.NewPCG(seed, 0)))
		// An invalid move tends to be a cheap one, so it would show in a best tree.
		for range 10 {
			start := s.Construct(t.Context())
			for _, tree := range []graph.Tree{start, s.Anneal(t.Context(), start, treesearch.Schedule{Sweeps: 5, Heat: 2})} {
				if cost, err := in.Verify(tree); err != nil || cost > start.Cost() {
					t.Fatalf("seed %d: from %d to %d, %v", seed, start.Cost(), cost, err)
				}
			}
		}
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	for seed := range uint64(10) {
		o := treesearch.Options{Reads: 20, Sweeps: 2, Seed: seed, Threads: 1}
		one := run(t.Context(), tight(seed), o)
		o.Threads = 5
		if five := run(t.Context(), tight(seed), o); !slices.Equal(one, five) {
			t.Errorf("seed %d: one thread found %v and five %v", seed, one, five)
		}
	}
}

func TestAnEndedContextStillGivesATree(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in := tight(60)
	if _, err := in.Verify(run(ctx, in, treesearch.Options{})); err != nil {
		t.Error(err)
	}
}

func BenchmarkSweep(b *testing.B) {
	in := testkit.Sparse(1, 10_000, 50_000, 1_000, 20)
	s := treesearch.NewSearcher(in, in.Adjacency(), rand.New(rand.NewPCG(1, 0)))
	tree := s.Construct(b.Context())
	for b.Loop() {
		tree = s.Anneal(b.Context(), tree, treesearch.Schedule{Sweeps: 1, Heat: 0.5})
	}
}
