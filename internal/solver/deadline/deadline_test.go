package deadline_test

import (
	"math/rand/v2"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/deadline"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

func bound(t *testing.T, p *core.Problem, ceiling int64, yielding bool) int64 {
	t.Helper()
	dual := deadline.New(p, layered.NewWindows(p), ceiling)
	for ascent := deadline.NewAscent(dual, rand.New(rand.NewPCG(1, 0)), yielding); ascent.Step(t.Context(), 100) > 0; {
		continue
	}
	return dual.Bound()
}

func TestBoundsAreTrueAndSeeTheLimit(t *testing.T) {
	binding, seen := 0, 0
	for seed := uint64(1); seed < 12000; seed += 2 {
		p := coretest.Random(seed, 9)
		if p.Limit == nil {
			continue
		}
		optimum, unlimited := coretest.Optimum(p), coretest.Optimum(p.Unlimited())
		for _, yielding := range []bool{false, true} {
			got := bound(t, p, optimum+int64(seed%3), yielding)
			// With one terminal the ascent is a search for the cheapest path within the limit.
			if got > optimum || len(p.Terminals) == 1 && got != optimum {
				t.Fatalf("seed %d, yielding %t: the bound is %d, but the optimum is %d", seed, yielding, got, optimum)
			}
			if unlimited < optimum {
				if binding++; got > unlimited {
					seen++
				}
			}
		}
	}
	if binding < 500 || 10*seen < 9*binding {
		t.Errorf("of %d limits that bind, only %d raised the bound", binding, seen)
	}
}

func TestAProblemWithNoTreeHasNoBound(t *testing.T) {
	p, _ := core.New(0, []bool{true, false, true}, []int64{1, 1, 1}, []core.Arc{{Tail: 0, Head: 1, Cost: 1, Length: 1}, {Tail: 1, Head: 2, Cost: 1, Length: 1}})
	if got := bound(t, p, 10, true); got != core.Infinite {
		t.Errorf("got %d", got)
	}
}
