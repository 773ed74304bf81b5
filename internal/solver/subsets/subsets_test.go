package subsets

import (
	"context"
	"math/rand/v2"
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

// run steps a search to its end, and returns its work.
func run(t *testing.T, s *Search) (work int64) {
	t.Helper()
	for step := int64(1); step > 0; work += step {
		step = s.Step(t.Context())
	}
	return work
}

// check solves a problem under ceilings around its optimum, with exact layers and coarse ones.
func check(t *testing.T, p *core.Problem, seed uint64) {
	t.Helper()
	optimum := coretest.Optimum(p)
	for i, ceiling := range []int64{core.Infinite - 1, optimum + optimum/8, optimum, optimum - 1} {
		a := &audit{T: t, problem: p, seed: seed, optimum: optimum, ceiling: ceiling, cost: core.Infinite}
		s := New(p, a, seed)
		if (seed/2+uint64(i))%2 == 0 {
			s.copies = int64(len(p.Arcs)) * int64(seed%3)
		}
		if seed%8 < 6 && i%2 == 1 {
			hurry(t, s, 1+seed/8%2)
		}
		run(t, s)
		if !core.Settled(a) || optimum <= ceiling && a.cost != optimum {
			t.Fatalf("seed %d, ceiling %d: cost %d and bound %d, want %d", seed, ceiling, a.cost, a.bound, optimum)
		}
	}
}

// hurry takes a search through more duals before any pass, which small problems would not need,
// and checks that they are dual solutions.
func hurry(t *testing.T, s *Search, duals uint64) {
	t.Helper()
	for !s.over && (s.dual == nil || s.ascent != nil) {
		s.advance()
	}
	if s.over {
		return
	}
	first := s.dual
	for range duals {
		// Forgetting a dual's value has the next one used, even if it is no better.
		s.allowance, s.dual.value, s.proven = -1, -1<<s.dual.up, 0
		s.advance()
		for !s.over && (s.ascent != nil || s.sharing != nil && s.sharing.rounds > 0) {
			s.advance()
		}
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
	for seed := range uint64(3000) {
		if p := coretest.Random(seed, 14); len(p.Terminals) <= 7 {
			check(t, p, seed)
		}
	}
}

func TestHugeCostsAndLengths(t *testing.T) {
	for seed := range uint64(300) {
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

// grid returns a square with holes whose limit, unless slack is negative, is that much above the least.
func grid(seed uint64, side, terminals int32, slack int64) *core.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	var arcs []core.Arc
	for v := range side * side {
		for _, u := range []int32{v + 1, v + side} {
			if u < side*side && (u == v+side || u%side != 0 && (v < side || random.IntN(5) > 0)) {
				cost, length := random.Int64N(10), 1+random.Int64N(1+int64(seed%2))
				arcs = append(arcs, core.Arc{Tail: v, Head: u, Cost: cost, Length: length}, core.Arc{Tail: u, Head: v, Cost: cost, Length: length})
			}
		}
	}
	required := make([]bool, side*side)
	for _, v := range random.Perm(len(required) - 1)[:terminals] {
		required[v+1] = true
	}
	p, _ := core.New(0, required, nil, arcs)
	if slack >= 0 {
		earliest, _ := p.Earliest(nil)
		var farthest int64
		for _, v := range p.Terminals {
			farthest = max(farthest, earliest[v])
		}
		p.Limit = slices.Repeat([]int64{farthest + slack}, len(required))
	}
	return p
}

func TestDeepGrids(t *testing.T) {
	for seed := range uint64(48) {
		check(t, grid(seed, 8, 6, int64(seed%7)-1), seed)
	}
}

// solve returns the record and the work of a search that is left to itself.
func solve(t *testing.T, p *core.Problem, seed uint64) (record *core.Incumbent, work int64) {
	t.Helper()
	record = core.NewIncumbent(p, nil)
	return record, run(t, New(p, record, seed))
}

func TestSixtyFourTerminals(t *testing.T) {
	// On a path with legs, there is only one tree.
	var arcs []core.Arc
	required := make([]bool, 129)
	for v := int32(1); v <= 64; v++ {
		arcs = append(arcs, core.Arc{Tail: v - 1, Head: v, Cost: 2, Length: 1}, core.Arc{Tail: v, Head: 64 + v, Cost: 1, Length: 1})
		required[64+v] = true
	}
	p, _ := core.New(0, required, nil, arcs)
	if record, _ := solve(t, p, 0); !core.Settled(record) || p.Cost(record.Best()) != 192 {
		t.Errorf("got cost %d and bound %d, want 192", p.Cost(record.Best()), record.Bound())
	}
	required[1] = true
	p, _ = core.New(0, required, nil, arcs)
	if _, work := solve(t, p, 0); Suits(p) || work != 0 {
		t.Errorf("took on 65 terminals, with work %d", work)
	}
}

func TestNoTree(t *testing.T) {
	p := grid(0, 5, 4, 0)
	for v := range p.Limit {
		p.Limit[v]--
	}
	if record, _ := solve(t, p, 0); !core.Settled(record) || record.Best() != nil {
		t.Errorf("got tree %v and bound %d", record.Best(), record.Bound())
	}
}

func TestCeilingFalls(t *testing.T) {
	for seed := range uint64(24) {
		p := grid(seed, 6, 5, int64(seed%5)-1)
		optimum := coretest.Optimum(p)
		a := &audit{T: t, problem: p, seed: seed, optimum: optimum, ceiling: 2 * optimum, cost: core.Infinite}
		floor := optimum - int64(seed%2)
		for s := New(p, a, seed); !s.over; s.advance() {
			a.ceiling = min(a.ceiling, max(a.ceiling-1, floor))
		}
		if !core.Settled(a) || floor == optimum && a.cost != optimum {
			t.Errorf("seed %d: cost %d and bound %d, want %d", seed, a.cost, a.bound, optimum)
		}
	}
}

func TestGivesUpWithTrueBounds(t *testing.T) {
	var gaveUp int
	for seed := range uint64(60) {
		p := grid(seed, 6, 5, int64(seed%5)-1)
		a := &audit{T: t, problem: p, seed: seed, optimum: coretest.Optimum(p), ceiling: core.Infinite - 1}
		s := New(p, a, seed)
		s.bytes = 200 * int64(seed)
		run(t, s)
		if !core.Settled(a) {
			gaveUp++
		}
	}
	if gaveUp == 0 {
		t.Error("no search ran out of memory")
	}
}

func TestRepeatable(t *testing.T) {
	p := grid(3, 14, 14, 3)
	first, work := solve(t, p, 5)
	if second, again := solve(t, p, 5); !core.Settled(first) || again != work || !slices.Equal(first.Best(), second.Best()) {
		t.Errorf("work %d and then %d, with trees %v and %v", work, again, first.Best(), second.Best())
	}
}

func TestEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := grid(0, 5, 4, 1)
	if work := New(p, core.NewIncumbent(p, nil), 0).Step(ctx); work != 0 {
		t.Errorf("did work %d", work)
	}
}
