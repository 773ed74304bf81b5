package pipeline_test

import (
	"context"
	"errors"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func TestAResultIsNeverDearerThanItsStart(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(100) {
		in := testkit.Random(seed, 9)
		best := solve(t.Context(), t, in, ways["Auto"])
		for name, o := range ways {
			// Only the ends count, and in either order.
			for _, arc := range best.Tree {
				o.Start = append(o.Start, graph.Arc{From: arc.To, To: arc.From})
			}
			if r := solve(ended, t, in, o); r.Cost != best.Cost {
				t.Fatalf("seed %d, %s: started from %d, and ended with %d", seed, name, best.Cost, r.Cost)
			}
		}
	}
}

func TestAStartThatDoesNotFitDoesNoHarm(t *testing.T) {
	for seed := range uint64(200) {
		in, o := testkit.Random(seed, 9), ways["Auto"]
		o.Start = solve(t.Context(), t, in.WithMaxDepth(graph.NoLimit), o).Tree
		if seed%2 == 0 {
			for i := range o.Start {
				o.Start[i].From = graph.Vertex((int(seed) + i) % in.Vertices())
			}
		}
		if r := solve(t.Context(), t, in, o); r.Cost != testkit.Optimum(in) || !r.Optimal {
			t.Fatalf("seed %d: got %+v", seed, r)
		}
	}
}

func TestAStartBelowAnEarlierBoundIsAContradiction(t *testing.T) {
	in := testkit.Butterfly(3)
	for name, o := range ways {
		o.Start = solve(t.Context(), t, in, o).Tree
		o.Resume = solve(t.Context(), t, testkit.Butterfly(2), ways["Auto"])
		if r, err := pipeline.Solve(t.Context(), in, o); !errors.Is(err, pipeline.ErrContradiction) {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}
