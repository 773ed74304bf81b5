package subsets

import (
	"slices"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

// audit is a record that checks all that it is told against the optimum.
type audit struct {
	*testing.T
	problem                       *core.Problem
	seed                          uint64
	optimum, ceiling, bound, cost int64
}

func (a *audit) Ceiling() int64  { return a.ceiling }
func (a *audit) Best() core.Tree { return a.problem.ShortestTree(nil) }
func (a *audit) Bound() int64    { return min(a.bound, a.ceiling+1) }

func (a *audit) Offer(tree core.Tree, source core.Source) {
	if tree == nil {
		return
	}
	a.cost = a.problem.Cost(tree)
	if err := a.problem.Verify(tree); err != nil || a.cost != a.optimum || source != core.FromProof {
		a.Fatalf("seed %d: offered a tree of cost %d (%v), and the optimum is %d", a.seed, a.cost, err, a.optimum)
	}
	a.ceiling = min(a.ceiling, a.cost-1)
}

func (a *audit) Raise(bound int64) {
	if a.bound = max(a.bound, bound); bound > a.optimum && a.optimum <= a.ceiling {
		a.Fatalf("seed %d: bound %d is above the optimum %d", a.seed, bound, a.optimum)
	}
}

// check solves a problem under ceilings around its optimum, with exact layers and coarse ones.
func check(t *testing.T, p *core.Problem, seed uint64) {
	t.Helper()
	optimum := coretest.Optimum(p)
	for i, ceiling := range []int64{core.Infinite - 1, optimum + optimum/8, optimum, optimum - 1} {
		a := &audit{T: t, problem: p, seed: seed, optimum: optimum, ceiling: ceiling, cost: core.Infinite}
		s := New(p, a, seed)
		if (seed/2+uint64(i))%2 == 0 {
			s.room = int64(len(p.Arcs)) * int64(seed%3)
		}
		if seed%8 < 6 && i%2 == 1 {
			hurry(t, s)
		}
		for s.Step(t.Context()) > 0 {
		}
		if !core.Settled(a) || optimum <= ceiling && a.cost != optimum {
			t.Fatalf("seed %d, ceiling %d: cost %d and bound %d, want %d", seed, ceiling, a.cost, a.bound, optimum)
		}
	}
}

// hurry takes a search through its second dual before any pass, which small problems would not
// need, and checks that that is a dual solution.
func hurry(t *testing.T, s *Search) {
	t.Helper()
	for !s.over && (s.dual == nil || s.ascent != nil) {
		s.advance()
	}
	if s.over {
		return
	}
	// Forgetting the first dual has the second one used, even if it is no better.
	s.allowance, s.dual.value, s.proven = -1, -1, 0
	first := s.dual
	s.advance()
	for !s.over && (s.ascent != nil || s.sharing != nil && s.sharing.rounds > 0) {
		s.advance()
	}
	for _, d := range []*potentials{first, s.dual} {
		kept := slices.Clone(d.reduced)
		d.price()
		for c, reduced := range d.reduced {
			if kept[c] < 0 || reduced < kept[c] {
				t.Fatalf("copy %d has a reduced cost of %d, and its heights leave %d", c, kept[c], reduced)
			}
		}
	}
}

func TestAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(4000) {
		if p := coretest.Random(seed, 14); len(p.Terminals) <= 7 {
			check(t, p, seed)
		}
	}
}

func TestHugeCostsAndLengths(t *testing.T) {
	for seed := range uint64(600) {
		p := coretest.Random(seed, 8)
		arcs, limit := slices.Clone(p.Arcs), slices.Clone(p.Limit)
		for i := range arcs {
			arcs[i].Cost = arcs[i].Cost<<48 + int64(i%3)
			arcs[i].Length = arcs[i].Length<<40 + int64(i%2)
		}
		for v := range limit {
			limit[v] = min(limit[v], 1<<20)<<40 + 8
		}
		p, _ = core.New(p.Root, p.Required, limit, arcs)
		check(t, p, seed)
	}
}
