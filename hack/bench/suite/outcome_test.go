package main

import (
	"testing"
	"time"

	"github.com/steiner-operator/steiner/internal/testkit"
)

func TestContradictions(t *testing.T) {
	for name, c := range map[string]struct {
		proven   bool
		outcomes []outcome
		want     bool
	}{
		"agreement":                   {true, []outcome{{found: true, cost: 10, bound: 10, proved: true}, {bound: 7}}, false},
		"a new record":                {false, []outcome{{found: true, cost: 9, bound: 9, proved: true}}, false},
		"a bound above the best":      {false, []outcome{{found: true, cost: 12, bound: 11}}, true},
		"a proof above the best":      {true, []outcome{{found: true, cost: 11, proved: true}}, true},
		"a tree below the optimum":    {true, []outcome{{found: true, cost: 9}}, true},
		"a bound above a peer's tree": {false, []outcome{{found: true, cost: 10, bound: 10}, {found: true, cost: 9}}, true},
	} {
		if err := contradictions(testkit.Known{Best: 10, Proven: c.proven}, []solver{{name: "Auto"}, {name: "peer"}}, c.outcomes); (err != nil) != c.want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTimeToBestIsTheFirstWithinTheLimit(t *testing.T) {
	for limit, want := range map[time.Duration]time.Duration{15: 4, 3: 3} {
		var o outcome
		for i, cost := range []int64{12, 10, 10, 9} {
			o.improve(cost, time.Duration(2*i+2), 10, limit)
		}
		if got := o.charged(limit); got != want || o.cost != 9 {
			t.Errorf("limit %d: charged %d for %+v, want %d", limit, got, o, want)
		}
	}
}
