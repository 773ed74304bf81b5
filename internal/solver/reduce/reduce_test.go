package reduce

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// excluded runs one pass of the tests that need a bound, and simplifies the rest.
func excluded(ctx context.Context, p *core.Problem, dual core.Dual, ceiling int64) *Reduction {
	s := newShrinker(p, Options{})
	s.exclude(ctx, []rootedDual{{p, dual}}, ceiling, efforts[2])
	s.exhaust(ctx, efforts[1])
	return s.Reduction
}

func TestSimplifyKeepsTheOptimum(t *testing.T) {
	for _, k := range problems()[:1500] {
		r, _ := Simplify(t.Context(), k.Problem)
		k.check(t, r, core.Infinite)
	}
}

func TestExcludeKeepsAnOptimumWithinTheCeiling(t *testing.T) {
	for _, k := range problems()[1500:] {
		r := excluded(t.Context(), k.Problem, k.dual(t, 0).Dual, k.ceiling())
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

func TestDegreeAndWindowTestsKeepTheOptimum(t *testing.T) {
	for _, k := range problems() {
		r, deleted := unreduced(k.Problem), make([]bool, len(k.Arcs))
		switch {
		case k.Undirected():
			r = r.edited(edit{})
		case k.seed/4%2 == 0:
			r = r.withoutArcs(deleted)
		default:
			r = r.directedPass(t.Context(), deleted)
		}
		k.check(t, r, core.Infinite)
	}
}

func TestEachFindingOfAPassHoldsAlone(t *testing.T) {
	var found [3]int
	for _, k := range problems() {
		if !k.Undirected() {
			continue
		}
		g := weigh(k.Problem, rand.New(rand.NewPCG(k.seed, 0)))
		l := elimination{weighted: g, effort: efforts[k.seed/3%4], edit: edit{deleted: make([]bool, len(k.Arcs))}}
		l.run(t.Context(), 1)
		var alone edit
		switch kind := k.seed % 3; kind {
		case 0:
			alone.contracted = l.contracted
			found[kind] += len(l.contracted)
		case 1:
			// The extender knows of the deleted edges, but not of the replaced vertices.
			if alone.deleted = l.extenders[0].deleted; slices.Contains(alone.deleted, true) {
				found[kind]++
			}
		default:
			alone.deleted, alone.bypasses = l.deleted, l.bypasses
			found[kind] += len(l.bypasses)
		}
		k.check(t, unreduced(k.Problem).edited(alone), core.Infinite)
	}
	if slices.Min(found[:]) < 100 {
		t.Errorf("contractions, deletions and bypasses were tested only %v times", found)
	}
}

func TestHugeCostsKeepTheOptimum(t *testing.T) {
	for _, k := range problems()[:600] {
		factor, arcs := int64(1)<<(36+k.seed%11), slices.Clone(k.Arcs)
		for a := range arcs {
			arcs[a].Cost *= factor
		}
		k.Problem, _ = core.New(k.Root, slices.Clone(k.Required), k.Limit, arcs)
		k.optimum *= factor
		r := excluded(t.Context(), k.Problem, core.PlainDual(&k.Digraph, 1), k.ceiling())
		k.check(t, r, k.ceiling())
	}
}

// expiring ends after so many looks at it.
type expiring struct {
	context.Context
	looks *int
}

func (c expiring) Err() error {
	if *c.looks--; *c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedPassKeepsTheOptimum(t *testing.T) {
	for i, k := range problems()[:1000] {
		r := excluded(expiring{t.Context(), new(i % 97)}, k.Problem, k.dual(t, 0).Dual, k.ceiling())
		k.check(t, r, k.ceiling())
	}
}

func TestARecordClaimsNoMoreThanItsCeilingAllows(t *testing.T) {
	for _, k := range problems()[:200] {
		record := core.NewIncumbent(k.Problem, nil)
		r := excluded(t.Context(), k.Problem, k.dual(t, 0).Dual, k.optimum-2)
		if r.Record(record).Raise(core.Infinite); record.Bound() > k.optimum {
			t.Fatalf("seed %d: bound %d is above the optimum of %d", k.seed, record.Bound(), k.optimum)
		}
	}
}

func TestProjectFindsTheArcsOfALiftedTree(t *testing.T) {
	for _, k := range problems()[:500] {
		s := newShrinker(k.Problem, Options{})
		s.delete(t.Context(), make([]bool, len(k.Arcs)))
		tree := s.Problem.ShortestTree(nil)
		lifted := s.Lift(tree)
		if k.Cost(lifted) < s.Problem.Cost(tree)+s.Fixed || slices.ContainsFunc(k.Arcs, func(a core.Arc) bool { return a.Cost == 0 }) {
			continue // Lift may have left out part of a piece.
		}
		if projected := s.Project(lifted); slices.ContainsFunc(tree, func(a int32) bool { return !slices.Contains(projected, a) }) {
			t.Fatalf("seed %d: %v came back as %v", k.seed, tree, projected)
		}
	}
}

func TestAPathDoesNotDominateBeyondItsOwnLimits(t *testing.T) {
	// The cheap way to 1 is too long to go on through 2, so the arc from 1 to 3 is needed.
	p, _ := core.New(0, []bool{3: true}, []int64{9, 9, 2, 9}, []core.Arc{
		{Tail: 0, Head: 1, Cost: 1, Length: 3}, {Tail: 0, Head: 1, Cost: 9, Length: 1},
		{Tail: 1, Head: 2, Cost: 1, Length: 1}, {Tail: 2, Head: 3, Cost: 1, Length: 1}, {Tail: 1, Head: 3, Cost: 3, Length: 2},
	})
	r, _ := Simplify(t.Context(), p)
	known{Problem: p, optimum: 4}.check(t, r, core.Infinite)
}

func TestALimitFoldsIntoLeavesAndChains(t *testing.T) {
	// A cheap chain 0-1-2-3 and a dear link 0-3 lead to 3, from which the terminal 4 hangs.
	var arcs []core.Arc
	for _, e := range [][3]int32{{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {0, 3, 9}, {3, 4, 1}} {
		arcs = append(arcs, core.Arc{Tail: e[0], Head: e[1], Cost: int64(e[2]), Length: 1}, core.Arc{Tail: e[1], Head: e[0], Cost: int64(e[2]), Length: 1})
	}
	got := map[int64]int64{}
	for limit := range int64(5) {
		p, _ := core.New(0, []bool{4: true}, slices.Repeat([]int64{limit}, 5), arcs)
		if r, _ := Simplify(t.Context(), p); len(r.Problem.Terminals) == 0 {
			got[limit] = r.Fixed
		} else if !r.Infeasible() {
			t.Errorf("limit %d leaves %v", limit, r.Problem.Arcs)
		}
	}
	if want := map[int64]int64{2: 10, 3: 10, 4: 4}; !reflect.DeepEqual(got, want) {
		t.Errorf("costs by limit are %v, want %v", got, want)
	}
}
