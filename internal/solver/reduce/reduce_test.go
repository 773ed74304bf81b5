package reduce

import (
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

func TestSimplifyKeepsTheOptimum(t *testing.T) {
	for _, k := range problems() {
		r, _ := Simplify(t.Context(), k.Problem)
		k.check(t, r, core.Infinite)
	}
}

func TestExcludeKeepsAnOptimumWithinTheCeiling(t *testing.T) {
	for _, k := range problems() {
		r, _ := Exclude(t.Context(), k.Problem, k.dual(t, 0).Dual, k.ceiling())
		k.check(t, r, k.ceiling())
	}
}

func TestOnePassKeepsAnOptimumWithinTheCeiling(t *testing.T) {
	for _, k := range problems() {
		s := newShrinker(k.Problem, Options{Seed: k.seed})
		s.exclude(t.Context(), []rootedDual{k.dual(t, 0), k.dual(t, 1), k.dual(t, 2)}[:k.seed/7%4], k.ceiling(), efforts[k.seed/28%4])
		k.check(t, s.Reduction, k.ceiling())
	}
}

func TestPresolverBoundsAndLeavesTheOptimum(t *testing.T) {
	for _, k := range problems() {
		record := core.NewIncumbent(k.Problem, nil)
		s := NewPresolver(k.Problem, record, Options{Seed: k.seed})
		for steps := k.seed / 4 % 8; steps > 0 && s.Step(t.Context()) > 0; steps-- {
		}
		for _, part := range s.Parts() {
			part.Record.Offer(solve(t, part.Problem), core.FromProof)
			part.Record.Raise(core.Infinite)
		}
		if err := k.Verify(record.Best()); err != nil || k.Cost(record.Best()) != k.optimum || record.Bound() != k.optimum {
			t.Fatalf("seed %d: cost %d and bound %d, want %d: %v", k.seed, k.Cost(record.Best()), record.Bound(), k.optimum, err)
		}
	}
}

// solve returns an optimal tree, by dropping each run of arcs that the oracle can do without.
func solve(t *testing.T, p *core.Problem) core.Tree {
	t.Helper()
	optimum, kept := coretest.Optimum(p), make([]bool, len(p.Arcs))
	for a := range kept {
		kept[a] = true
	}
	for a := range kept {
		kept[a] = false
		part, _ := p.Within(kept)
		kept[a] = coretest.Optimum(part) > optimum
	}
	return p.ShortestTree(kept)
}
