package treesearch_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func breed(ctx context.Context, p *core.Problem, o treesearch.Options) *treesearch.Population {
	start, _ := treesearch.Build(ctx, p, nil, seeded(0))
	population := treesearch.NewPopulation(p, start, o)
	for !population.Done() && ctx.Err() == nil {
		population.Breed(ctx)
	}
	return population
}

// grid returns a square of streets with a terminal at one crossing in so many. Odd seeds have
// lengths that vary, and every third has one-way streets. But for every fifth, a limit binds.
func grid(seed uint64, side, crossings int) *core.Problem {
	random := seeded(seed)
	var arcs []core.Arc
	for v := range int32(side * side) {
		for _, step := range []int32{1, int32(side)} {
			if int(v+step) >= side*side || step == 1 && int(v+1)%side == 0 {
				continue
			}
			a := core.Arc{Tail: v, Head: v + step, Cost: random.Int64N(30), Length: 1}
			if seed%2 == 1 {
				a.Length = random.Int64N(9)
			}
			if arcs = append(arcs, a); seed%3 != 0 || random.IntN(4) > 0 {
				a.Tail, a.Head = a.Head, a.Tail
				arcs = append(arcs, a)
			}
		}
	}
	required := make([]bool, side*side)
	for v := range required {
		required[v] = random.IntN(crossings) == 0
	}
	p, _ := core.New(0, required, nil, arcs)
	if seed%5 != 0 {
		p.Limit, _ = p.Earliest(nil)
		for v := range p.Limit {
			p.Limit[v] += 2 + random.Int64N(4)
		}
	}
	return p
}

func mustBeValid(t *testing.T, seed uint64, p *core.Problem, tree core.Tree) {
	t.Helper()
	if err := p.Verify(tree); err != nil || tree == nil {
		t.Errorf("seed %d: tree %v: %v", seed, tree, err)
	}
}

func TestFindsTheOptimumOfSmallProblems(t *testing.T) {
	for seed := range uint64(1200) {
		p := coretest.Random(seed, 9)
		found := func(tree core.Tree) { mustBeValid(t, seed, p, tree) }
		tree := breed(t.Context(), p, treesearch.Options{Reads: 6, Sweeps: 12, Seed: seed, Found: found}).Best()
		if err, want := p.Verify(tree), coretest.Optimum(p); err != nil || p.Cost(tree) != want {
			t.Fatalf("seed %d: got %d, %v; want %d", seed, p.Cost(tree), err, want)
		}
	}
}

func TestFindsTheOptimumOfGridsWithFewTerminals(t *testing.T) {
	for seed := range uint64(30) {
		p := grid(seed, 12, 28)
		if len(p.Terminals) > 6 {
			continue
		}
		tree := breed(t.Context(), p, treesearch.Options{Reads: 12, Seed: seed}).Best()
		if err, want := p.Verify(tree), coretest.Optimum(p); err != nil || p.Cost(tree) != want {
			t.Errorf("seed %d: got %d, %v; want %d", seed, p.Cost(tree), err, want)
		}
	}
}

// An invalid move tends to be a cheap one, so it would show in the trees that anneals return.
func TestEveryTreeOnTheWayIsValid(t *testing.T) {
	for seed := range uint64(60) {
		p := grid(seed, 10+int(seed%4)*4, []int{1, 3, 12, 30}[seed%4])
		breed(t.Context(), p, treesearch.Options{Reads: 6, Sweeps: 2, Seed: seed, Found: func(tree core.Tree) { mustBeValid(t, seed, p, tree) }})
	}
}

func TestBuildsFollowsAndImprovesWhateverTheHint(t *testing.T) {
	for seed := range uint64(2000) {
		p, random := coretest.Random(seed, 25), seeded(seed)
		if seed%16 == 0 {
			p = grid(seed/16, 12, 5)
		}
		guide, arcs := make([]int64, len(p.Arcs)), []int32{}
		for i := range guide {
			if guide[i] = random.Int64N(5); random.IntN(3) == 0 {
				arcs = append(arcs, int32(i))
			}
		}
		built, _ := treesearch.Build(t.Context(), p, guide, random)
		followed, _ := treesearch.Follow(t.Context(), p, arcs, random)
		for _, start := range []core.Tree{built, followed} {
			mustBeValid(t, seed, p, start)
			tree, _ := treesearch.Improve(t.Context(), p, start, int(seed%3), random)
			if mustBeValid(t, seed, p, tree); p.Cost(tree) > p.Cost(start) {
				t.Fatalf("seed %d: from %d to %d", seed, p.Cost(start), p.Cost(tree))
			}
		}
	}
}

func TestAValidTreeIsFollowedExactly(t *testing.T) {
	for seed := range uint64(500) {
		p := coretest.Random(seed, 25)
		want := p.ShortestTree(nil)
		if tree, _ := treesearch.Follow(t.Context(), p, want, seeded(seed)); !slices.Equal(tree, want) {
			t.Fatalf("seed %d: got %v; want %v", seed, tree, want)
		}
	}
}

// The chain 0-1-2-3-4 is a hop too deep. Of the two shortcuts, 0-2 gives the cheaper tree.
func TestLiftsByTheCheapestShortcut(t *testing.T) {
	arcs := []core.Arc{{Tail: 0, Head: 2, Cost: 3, Length: 1}, {Tail: 0, Head: 4, Cost: 9, Length: 1}}
	for v := range int32(4) {
		arcs = append(arcs, core.Arc{Tail: v, Head: v + 1, Cost: 1, Length: 1})
	}
	p, _ := core.New(0, slices.Repeat([]bool{true}, 5), slices.Repeat([]int64{3}, 5), arcs)
	chain, _ := treesearch.Build(t.Context(), p.Unlimited(), nil, seeded(0))
	if tree, _ := treesearch.Follow(t.Context(), p, chain, seeded(0)); p.Verify(tree) != nil || p.Cost(tree) != 6 {
		t.Errorf("got %v, of cost %d", tree, p.Cost(tree))
	}
}

func TestAProblemWithoutATreeGivesNil(t *testing.T) {
	arcs := []core.Arc{{Tail: 0, Head: 1, Cost: 1, Length: 1}, {Tail: 1, Head: 2, Cost: 1, Length: 1}}
	tooDeep, _ := core.New(0, []bool{true, false, true}, []int64{1, 1, 1}, arcs)
	apart, _ := core.New(0, []bool{true, false, true}, nil, arcs[:1])
	for _, p := range []*core.Problem{tooDeep, apart} {
		built, _ := treesearch.Build(t.Context(), p, nil, seeded(0))
		followed, _ := treesearch.Follow(t.Context(), p, []int32{0}, seeded(0))
		if bred := breed(t.Context(), p, treesearch.Options{Reads: 12}).Best(); built != nil || followed != nil || bred != nil {
			t.Errorf("built %v, followed %v and bred %v", built, followed, bred)
		}
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	for seed := range uint64(6) {
		p := grid(seed, 16, []int{2, 20}[seed/3])
		o := treesearch.Options{Reads: 14, Sweeps: 2, Seed: seed, Threads: 1}
		one := breed(t.Context(), p, o)
		o.Threads = 5
		if five := breed(t.Context(), p, o); !slices.Equal(one.Best(), five.Best()) || one.Made() != 14 || five.Made() != 14 {
			t.Errorf("seed %d: one thread found %v in %d reads, and five %v in %d", seed, one.Best(), one.Made(), five.Best(), five.Made())
		}
	}
}

func TestExactGetsAUnionAndAValidStart(t *testing.T) {
	var calls atomic.Int32
	for seed := uint64(0); seed < 50; seed += 5 {
		p := grid(seed, 12, 4)
		exact := func(ctx context.Context, q *core.Problem, start core.Tree, _ int64) core.Tree {
			calls.Add(1)
			mustBeValid(t, seed, q, start)
			tree, _ := treesearch.Improve(ctx, q, start, 20, seeded(seed))
			return tree
		}
		mustBeValid(t, seed, p, breed(t.Context(), p, treesearch.Options{Reads: 2, Sweeps: 1, Exact: exact}).Best())
	}
	if calls.Load() != 10 {
		t.Errorf("Exact ran %d times in 10 generations", calls.Load())
	}
}

func TestInspirationIsLiftedAtOnce(t *testing.T) {
	p := grid(1, 14, 6)
	unlimited, _ := treesearch.Build(t.Context(), p.Unlimited(), nil, seeded(0))
	population := treesearch.NewPopulation(p, nil, treesearch.Options{Reads: 1})
	population.Inspire(unlimited)
	population.Breed(t.Context())
	if mustBeValid(t, 1, p, population.Best()); population.Made() != 1 {
		t.Errorf("made %d reads", population.Made())
	}
}

func TestAnEndedContextStillGivesATree(t *testing.T) {
	for seed := range uint64(6) {
		p := grid(seed, 14, 6)
		ctx, cancel := context.WithCancel(t.Context())
		mustBeValid(t, seed, p, breed(ctx, p, treesearch.Options{Found: func(core.Tree) { cancel() }}).Best())
		mustBeValid(t, seed, p, breed(ctx, p, treesearch.Options{}).Best())
		followed, _ := treesearch.Follow(ctx, p, nil, seeded(seed))
		improved, _ := treesearch.Improve(ctx, p, followed, 100, seeded(seed))
		mustBeValid(t, seed, p, improved)
		cancel()
	}
}

func BenchmarkSweep(b *testing.B) {
	p := grid(2, 100, 10)
	tree, _ := treesearch.Build(b.Context(), p, nil, seeded(0))
	for b.Loop() {
		tree, _ = treesearch.Improve(b.Context(), p, tree, 1, seeded(0))
	}
}
