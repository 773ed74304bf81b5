package pipeline_test

import (
	"errors"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func TestWithNoLimitAutoAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(400) {
		in := testkit.Random(seed, 9).WithMaxDepth(graph.NoLimit)
		if r := solve(t.Context(), t, in, ways["Auto"]); r.Cost != testkit.Optimum(in) || !r.Optimal {
			t.Fatalf("seed %d: got %+v, but the optimum is %d", seed, r, testkit.Optimum(in))
		}
	}
}

func TestWithNoLimitThereIsNoQUBO(t *testing.T) {
	in := testkit.Butterfly(graph.NoLimit)
	if model := describe(t, in, pipeline.Options{Formulation: pipeline.FormulationPaper}); model != (pipeline.ModelSummary{}) {
		t.Errorf("got %+v", model)
	}
	for _, method := range []pipeline.Method{pipeline.MethodQUBO, pipeline.MethodQPU} {
		if _, err := pipeline.Solve(t.Context(), in, pipeline.Options{Method: method}); !errors.Is(err, pipeline.ErrNoQUBO) || !errors.Is(err, pipeline.ErrRefused) {
			t.Errorf("%s: got %v", method, err)
		}
	}
}
