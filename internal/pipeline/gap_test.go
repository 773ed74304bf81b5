package pipeline_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func gap(t *testing.T, text string) pipeline.Gap {
	t.Helper()
	g, err := pipeline.ParseGap(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGapsAreExact(t *testing.T) {
	const large = limits.MaxTotalCost
	for _, c := range []struct {
		cost, bound  int64
		exact, shown string
	}{
		{0, 0, "0%", "0%"},
		{100, 99, "1%", "1%"},
		{3, 2, "33.333334%", "33.34%"},
		{large, large - large/100, "1%", "1%"},
		{large, large - large/100 - 1, "1.000001%", "1.01%"},
		{large, large - 1, "0.000001%", "0.01%"},
		{-99, -100, "1%", "1%"},
		{0, -5, "100%", "100%"},
		{large, -large, "200%", "200%"},
	} {
		if g := pipeline.GapBetween(c.cost, c.bound); g.String() != c.exact || g.Rounded().String() != c.shown {
			t.Errorf("from %d to %d: got %s, shown as %s", c.cost, c.bound, g, g.Rounded())
		}
	}
	for _, text := range []string{"", "1", "0.01", "-1%", "101%", "1e1%", "0.0000001%", "%"} {
		if g, err := pipeline.ParseGap(text); err == nil {
			t.Errorf("%q was read as %s", text, g)
		}
	}
}

func TestAGapEndsASearchThatNothingElseWould(t *testing.T) {
	in := testkit.Sparse(3, 400, 2000, 200, 6)
	for _, method := range []pipeline.Method{pipeline.MethodAuto, pipeline.MethodTree} {
		o := pipeline.Options{Method: method, Presolve: true, Gap: gap(t, "40%"), TimeLimit: time.Hour, Shards: 3}
		r, err := pipeline.SolveAll(t.Context(), in, o)
		if err != nil || r.Interrupted || !r.Conclusive(o) || pipeline.GapBetween(r.Cost, r.LowerBound) > o.Gap || r.Optimal != (r.Cost == r.LowerBound) {
			t.Errorf("%s: got %+v, %v", method, r, err)
		}
	}
}

func TestAGapEndsASampler(t *testing.T) {
	o := pipeline.Options{Method: pipeline.MethodQUBO, Gap: gap(t, "100%"), TimeLimit: time.Hour, Sweeps: 20}
	if r := solve(t.Context(), t, testkit.Butterfly(3), o); r.Samples.Reads != pipeline.DefaultReads || r.Conclusive(o) {
		t.Errorf("got %+v with %+v", r, r.Samples)
	}
}

func TestOneShardsTreeAndAnothersBoundCloseTheGap(t *testing.T) {
	in, o := testkit.Butterfly(3), pipeline.Options{Gap: gap(t, "12%")}
	best, dear := solve(t.Context(), t, in, ways["Auto"]), solve(t.Context(), t, testkit.Butterfly(2), ways["Auto"])
	best.LowerBound, best.Optimal, dear.LowerBound, dear.Optimal = 0, false, 8, false
	model := describe(t, in, o)
	merged, err := pipeline.Merge(in, model, []*pipeline.Result{best, dear})
	if err != nil || best.Conclusive(o) || dear.Conclusive(o) || !merged.Conclusive(o) || merged.Optimal || !reflect.DeepEqual(merged.Model, model) {
		t.Errorf("got %+v, %v", merged, err)
	}
}
