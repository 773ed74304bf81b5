package pipeline_test

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// ways lists every way to solve on CPUs, on a small budget.
var ways = map[string]pipeline.Options{
	"Auto":           {Presolve: true, Reads: 8, Sweeps: 30},
	"Tree":           {Method: pipeline.MethodTree, Reads: 8, Sweeps: 30},
	"Paper":          {Method: pipeline.MethodQUBO, Formulation: pipeline.FormulationPaper, Reads: 64, Sweeps: 20},
	"Tight":          {Method: pipeline.MethodQUBO, Reads: 64, Sweeps: 20},
	"Tight presolve": {Method: pipeline.MethodQUBO, Presolve: true, Reads: 64, Sweeps: 20},
}

func describe(t *testing.T, in *graph.Instance, o pipeline.Options) pipeline.ModelSummary {
	t.Helper()
	model, err := pipeline.Describe(in, o)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// solve returns a result that has been through JSON and the controller's check.
func solve(ctx context.Context, t *testing.T, in *graph.Instance, o pipeline.Options) *pipeline.Result {
	t.Helper()
	result, err := pipeline.Solve(ctx, in, o)
	if err != nil {
		t.Fatalf("%+v: %v", in, err)
	}
	var stored pipeline.Result
	text, err := json.Marshal(result)
	if err = errors.Join(err, json.Unmarshal(text, &stored), pipeline.Check(in, describe(t, in, o), &stored)); err != nil {
		t.Fatalf("%+v: %s: %v", in, text, err)
	}
	return &stored
}

func TestAgreesWithTheOracle(t *testing.T) {
	for name, o := range ways {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(400) {
				in := testkit.Random(seed, 9)
				r, optimum := solve(t.Context(), t, in, o), testkit.Optimum(in)
				if r.LowerBound > optimum || r.Cost != optimum || !r.Optimal && o.Method != pipeline.MethodTree {
					t.Fatalf("seed %d: cost %d and bound %d, but the optimum is %d", seed, r.Cost, r.LowerBound, optimum)
				}
			}
		})
	}
}

func TestOddGraphs(t *testing.T) {
	for name, c := range map[string]struct {
		edges       [][3]int
		terminals   []int
		cost, count int64
	}{
		"root alone":        {[][3]int{{1, 2, 5}}, []int{1}, 0, 0},
		"one vertex":        {[][3]int{{1, 1, 5}}, nil, 0, 0},
		"islands and loops": {[][3]int{{1, 2, 5}, {2, 2, 1}, {7, 7, 1}, {8, 9, 1}}, []int{2}, 5, 1},
		"parallel edges":    {[][3]int{{1, 2, 5}, {2, 1, 3}, {1, 2, 4}}, []int{2}, 3, 1},
		"free leaves":       {[][3]int{{1, 2, 0}, {2, 3, 0}, {1, 4, 0}, {3, 5, 0}}, []int{3}, 0, 2},
		"negative costs":    {[][3]int{{1, 2, -5}, {2, 3, -4}, {1, 3, 2}}, nil, -9, 2},
	} {
		for way, o := range ways {
			if r := solve(t.Context(), t, testkit.Build(c.edges, 1, c.terminals, 3), o); r.Cost != c.cost || int64(len(r.Tree)) != c.count {
				t.Errorf("%s, %s: got %v, want %d edges of cost %d", name, way, r.Tree, c.count, c.cost)
			}
		}
	}
}

func TestAVeryDeepTree(t *testing.T) {
	const length = 50_000
	edges := make([][3]int, length)
	for v := range edges {
		edges[v] = [3]int{v, v + 1, 2}
	}
	r := solve(t.Context(), t, testkit.Build(edges, 0, []int{length / 2, length}, 2*length), pipeline.Options{TimeLimit: time.Hour})
	if r.Cost != 2*length || !r.Optimal {
		t.Errorf("got cost %d and bound %d", r.Cost, r.LowerBound)
	}
}

func TestOneSeedGivesOneResultOnAnyThreads(t *testing.T) {
	in := testkit.Sparse(3, 60, 240, 30, 4)
	for name, o := range ways {
		o.Reads, o.Threads = 3*o.Reads, 1
		one := solve(t.Context(), t, in, o)
		o.Threads = 4
		four := solve(t.Context(), t, in, o)
		if one.Elapsed = four.Elapsed; !reflect.DeepEqual(one, four) {
			t.Errorf("%s: one thread gave %+v and four %+v", name, one, four)
		}
	}
}

func TestAnInterruptedRunHasATreeAndResumes(t *testing.T) {
	in := testkit.Sparse(3, 60, 240, 30, 4)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, o := range ways {
		if o.Resume = solve(ended, t, in, o); !o.Resume.Interrupted {
			t.Errorf("%s: not marked as interrupted", name)
		}
		if r := solve(t.Context(), t, in, o); r.Interrupted || r.Cost > o.Resume.Cost || r.Samples != nil && r.Samples.Reads != 64 {
			t.Errorf("%s: resumed from %+v to %+v", name, o.Resume, r)
		}
	}
}

func TestResumedSamplingRepeatsNoRead(t *testing.T) {
	in, o := testkit.Butterfly(3), ways["Paper"]
	first := solve(t.Context(), t, in, o)
	o.Reads *= 4
	whole := solve(t.Context(), t, in, o)
	o.Resume = first
	if resumed := solve(t.Context(), t, in, o); !reflect.DeepEqual(resumed.Samples, whole.Samples) {
		t.Errorf("resumed to %+v, want %+v", resumed.Samples, whole.Samples)
	}
}

func TestAResumedBareQUBORepeatsNoRead(t *testing.T) {
	o := pipeline.Options{Formulation: pipeline.FormulationPaper, Reads: 200}
	model, err := pipeline.QUBO(t.Context(), testkit.Butterfly(3), o)
	if err != nil {
		t.Fatal(err)
	}
	var seen []*pipeline.SampleResult
	follow := pipeline.Checkpoints{Progress: func(r *pipeline.SampleResult) { seen = append(seen, r) }}
	whole, err := pipeline.Sample(t.Context(), model, o, follow)
	if err != nil || len(seen) != 3 {
		t.Fatalf("got %d checkpoints, %v", len(seen), err)
	}
	follow.Resume = seen[1]
	resumed, err := pipeline.Sample(t.Context(), model, o, follow)
	if err != nil || len(seen) != 4 || resumed.Reads != 200 || resumed.Hits != whole.Hits || resumed.MeanEnergy != whole.MeanEnergy {
		t.Errorf("after %d checkpoints got %+v, %v; want %+v", len(seen), resumed, err, whole)
	}
}

func TestAutoProvesThePublicSuite(t *testing.T) {
	suite, err := testkit.ReadSuite(testkit.Shared(t, "instances/suite.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range suite {
		// The limit is never meant to end a run: the proof does.
		r := solve(t.Context(), t, k.Instance, pipeline.Options{Presolve: true, TimeLimit: time.Hour})
		if !r.Optimal || r.Cost > k.Best || k.Proven && r.Cost != k.Best {
			t.Errorf("%s: cost %d and bound %d, want a proof of %d", k.Name, r.Cost, r.LowerBound, k.Best)
		}
	}
}

func TestShardsAddUp(t *testing.T) {
	o := pipeline.Options{Method: pipeline.MethodQUBO, Formulation: pipeline.FormulationPaper, Reads: 256, Shards: 2}
	in := testkit.Butterfly(3)
	all, err := pipeline.SolveAll(t.Context(), in, o)
	first := solve(t.Context(), t, in, o)
	o.Shard = 1
	second := solve(t.Context(), t, in, o)
	if err != nil || all.Cost != 9 || all.Samples.Reads != 512 || all.Hits() != first.Hits()+second.Hits() || reflect.DeepEqual(first.Samples, second.Samples) {
		t.Errorf("shards gave %+v and %+v; together %+v, %v", first.Samples, second.Samples, all, err)
	}
}

func TestForgedResultsAreRefused(t *testing.T) {
	in, o := testkit.Butterfly(3), pipeline.Options{Method: pipeline.MethodQUBO}
	for want, forge := range map[string]func(*pipeline.Result){
		"the tree costs 9, not 8":  func(r *pipeline.Result) { r.Cost-- },
		"does not reach":           func(r *pipeline.Result) { r.Tree = nil },
		"the lower bound 10":       func(r *pipeline.Result) { r.LowerBound = 10 },
		"optimal is true":          func(r *pipeline.Result) { r.LowerBound, r.Optimal = 1, true },
		"no stage":                 func(r *pipeline.Result) { r.FoundBy = "Luck" },
		"do not match its digest":  func(r *pipeline.Result) { r.Model.Offset++ },
		"reads cannot have":        func(r *pipeline.Result) { r.Samples.Feasible = 5000 },
		"is below the lower bound": func(r *pipeline.Result) { r.Samples.BestEnergy = -1000 },
		"the sampler's tree":       func(r *pipeline.Result) { r.Samples.FeasibleTree = nil },
	} {
		r := solve(t.Context(), t, in, o)
		forge(r)
		if _, err := pipeline.Merge(in, describe(t, in, o), []*pipeline.Result{r}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAQUBOTooLargeToExpandIsStillSolvedByTree(t *testing.T) {
	in, o := testkit.Butterfly(1_000_001), ways["Paper"]
	if _, err := pipeline.Solve(t.Context(), in, o); !errors.Is(err, pipeline.ErrRefused) {
		t.Errorf("got %v, want a refusal", err)
	}
	o.Method = pipeline.MethodTree
	if r := solve(t.Context(), t, in, o); r.Cost != 9 || describe(t, in, o).Variables != 8_000_002 {
		t.Errorf("got %+v", r)
	}
}
