package reduce

import (
	"math/rand/v2"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

// checkReduction fails unless r keeps an optimum that is within the ceiling, and lifts trees.
func checkReduction(t *testing.T, seed uint64, p *core.Problem, r *Reduction, optimum, ceiling int64) {
	t.Helper()
	if got := coretest.Optimum(r.Problem) + r.Fixed; got < optimum || got > optimum && optimum <= ceiling {
		t.Fatalf("seed %d: the optimum went from %d to %d under a ceiling of %d", seed, optimum, got, ceiling)
	}
	if p.Reverse != nil && r.Problem.Reverse == nil {
		t.Fatalf("seed %d: the arcs are no longer paired", seed)
	}
	tree := r.Problem.ShortestTree(nil)
	if tree == nil {
		return
	}
	lifted := r.Lift(tree)
	if err := p.Verify(lifted); err != nil || p.Cost(lifted) > r.Problem.Cost(tree)+r.Fixed {
		t.Fatalf("seed %d: a tree of cost %d+%d was lifted to one of %d: %v", seed, r.Problem.Cost(tree), r.Fixed, p.Cost(lifted), err)
	}
}

func TestSimplifyAndExcludeKeepTheOptimum(t *testing.T) {
	for seed := range uint64(20000) {
		p := coretest.Random(seed, 9)
		optimum := coretest.Optimum(p)
		r, _ := Simplify(t.Context(), p)
		checkReduction(t, seed, p, r, optimum, core.Infinite)
		dual := core.PlainDual(&p.Digraph, 1)
		ascent.Flat(p).Ascend(t.Context(), &dual, rand.New(rand.NewPCG(seed, 0)))
		ceiling := optimum + int64(seed/2%4) - 1
		r, _ = Exclude(t.Context(), p, dual, ceiling)
		checkReduction(t, seed, p, r, optimum, ceiling)
	}
}
