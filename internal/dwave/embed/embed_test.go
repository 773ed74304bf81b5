package embed_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/steiner-operator/steiner/internal/dwave/embed"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/qubo/formulation"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ideal(text string) *topology.Graph { return must(topology.Ideal(must(topology.Parse(text)))) }

// damaged returns a graph without a share of its qubits and of its other couplers.
func damaged(g *topology.Graph, shape topology.Shape, share float64, random *rand.Rand) *topology.Graph {
	dead := map[int]bool{}
	qubits := slices.DeleteFunc(slices.Clone(g.Qubits), func(q int) bool {
		dead[q] = random.Float64() < share
		return dead[q]
	})
	couplers := slices.DeleteFunc(slices.Clone(g.Couplers), func(c [2]int) bool {
		return dead[c[0]] || dead[c[1]] || random.Float64() < share
	})
	return must(topology.Working(shape, g.NumQubits, qubits, couplers))
}

func randomSource(variables int, density float64, seed uint64) embed.Source {
	s, random := embed.Source{Variables: variables}, rand.New(rand.NewPCG(seed, 0))
	for i := range int32(variables) {
		for j := range i {
			if random.Float64() < density {
				s.Edges = append(s.Edges, [2]int32{i, j})
			}
		}
	}
	return s
}

func find(t *testing.T, s embed.Source, g *topology.Graph, o embed.Options) embed.Chains {
	t.Helper()
	chains, err := embed.Find(t.Context(), s, g, o)
	if err == nil {
		err = embed.Verify(s, g, chains)
	}
	if err != nil {
		t.Fatalf("%d variables into %v, seed %d: %v", s.Variables, g.Shape, o.Seed, err)
	}
	return chains
}

func TestRandomModelsFitDamagedGraphs(t *testing.T) {
	graphs := []*topology.Graph{ideal("chimera:8"), ideal("chimera:6,10"), ideal("pegasus:4"), ideal("zephyr:3")}
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 1))
		whole := graphs[seed%4]
		shape := whole.Shape
		if seed%3 == 0 {
			shape = topology.Shape{Type: "unknown"}
		}
		source := randomSource(random.IntN(18), random.Float64(), seed)
		find(t, source, damaged(whole, shape, 0.05, random), embed.Options{Seed: seed, Effort: 0.25})
	}
}

func TestCrowdedGraphsGiveAnEmbeddingOrACause(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		whole := ideal([]string{"chimera:1", "chimera:2", "chimera:1,3,1", "pegasus:2", "zephyr:1,1"}[seed%5])
		g := damaged(whole, whole.Shape, random.Float64()*random.Float64(), random)
		source := randomSource(random.IntN(10), random.Float64(), seed)
		chains, err := embed.Find(t.Context(), source, g, embed.Options{Seed: seed, Effort: 0.05})
		if err == nil {
			err = embed.Verify(source, g, chains)
		}
		if err != nil && !errors.Is(err, embed.ErrDoesNotFit) {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestCliquesUseTheWholeGraph(t *testing.T) {
	for _, c := range []struct {
		graph              string
		variables, longest int
	}{{"chimera:12", 48, 13}, {"pegasus:6", 52, 7}, {"zephyr:4", 56, 6}} {
		chains := find(t, randomSource(c.variables, 1, 0), ideal(c.graph), embed.Options{Tries: 1, Effort: 0.1})
		if chains.MaxChain() > c.longest {
			t.Errorf("%+v: the longest chain has %d qubits", c, chains.MaxChain())
		}
	}
}

func TestRealWorkingGraphs(t *testing.T) {
	for name, clique := range map[string]int{"real_solver_advantage2_system1.5": 80, "real_solver_dw_2000q_5": 52} {
		g := must(topology.ReadSolver(testkit.ReadShared(t, "dwave/"+name+".json")))
		find(t, randomSource(clique, 1, 0), g, embed.Options{Tries: 1, Effort: 0.25})
		find(t, randomSource(200, 0.012, 0), g, embed.Options{Tries: 1, Effort: 0.25})
	}
}

func TestPaperModelsNeedFewerQubitsThanThePaper(t *testing.T) {
	published := map[string]int{"t4-c12-h6": 621, "t5-k5-h5": 811, "t5-q3-h5": 786, "t6-k6-1-h3": 413}
	for _, known := range testkit.Paper66(t) {
		if most, listed := published[known.Name]; listed {
			source := embed.SourceOf(must(must(formulation.Paper(known.Instance)).Expand()))
			if got := find(t, source, ideal("chimera:12"), embed.Options{}).Qubits(); got >= most {
				t.Errorf("%s takes %d qubits, and the paper %d", known.Name, got, most)
			}
			delete(published, known.Name)
		}
	}
	if len(published) > 0 {
		t.Errorf("not found: %v", published)
	}
}

func TestAHubWithManyNeighbours(t *testing.T) {
	star := embed.Source{Variables: 150}
	for leaf := range int32(149) {
		star.Edges = append(star.Edges, [2]int32{149, leaf}, [2]int32{leaf, 149})
	}
	find(t, star, ideal("pegasus:6"), embed.Options{Effort: 0.25})
}

func TestUncoupledVariablesFillTheGraph(t *testing.T) {
	g := ideal("chimera:2")
	for _, s := range []embed.Source{{}, {Variables: 32}, {Variables: 32, Edges: [][2]int32{{3, 9}}}} {
		if chains := find(t, s, g, embed.Options{}); chains == nil || chains.Qubits() != s.Variables {
			t.Errorf("%+v: got %v", s, chains)
		}
	}
}

func TestOneSeedGivesOneResult(t *testing.T) {
	source, g := randomSource(30, 0.3, 1), ideal("pegasus:4")
	o := embed.Options{Seed: 7, Threads: 1, Tries: 5, Effort: 0.1}
	want := find(t, source, g, o)
	o.Threads = 4
	if !reflect.DeepEqual(find(t, source, g, o), want) {
		t.Error("the number of threads changes the result")
	}
	o.Stream = 1
	if reflect.DeepEqual(find(t, source, g, o), want) {
		t.Error("the stream does not change the result")
	}
}

// countdown is a context that ends once it has been asked a number of times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestAnEndedContextGivesTheBestSoFar(t *testing.T) {
	source, g, o := randomSource(40, 0.1, 1), ideal("pegasus:6"), embed.Options{Threads: 1, Effort: 1e6}
	ctx := &countdown{Context: t.Context()}
	if _, err := embed.Find(ctx, source, g, o); !errors.Is(err, embed.ErrDoesNotFit) || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with no time, got %v", err)
	}
	// However long the planned anneal, an embedding comes early.
	ctx.left.Store(20_000)
	chains, err := embed.Find(ctx, source, g, o)
	if err != nil || embed.Verify(source, g, chains) != nil {
		t.Errorf("got %v, %v", chains, err)
	}
}

func TestDoesNotFitNamesTheCause(t *testing.T) {
	triangle := randomSource(3, 1, 0)
	for want, s := range map[string]embed.Source{
		"33 variables":           {Variables: 33},
		"91 couplers":            randomSource(14, 1, 0),
		"need at least":          randomSource(13, 1, 0),
		"overlapped":             randomSource(10, 1, 0),
		"29 uncoupled variables": {Variables: 32, Edges: triangle.Edges},
	} {
		_, err := embed.Find(t.Context(), s, ideal("chimera:2"), embed.Options{Effort: 0.25})
		if !errors.Is(err, embed.ErrDoesNotFit) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerifyNamesTheFault(t *testing.T) {
	g, pair := ideal("chimera:1"), embed.Source{Variables: 2, Edges: [][2]int32{{0, 1}}}
	for _, c := range []struct {
		source embed.Source
		chains embed.Chains
		want   string
	}{
		{pair, embed.Chains{{0}}, "1 chains"},
		{pair, embed.Chains{{0}, {}}, "empty"},
		{pair, embed.Chains{{0}, {-4}}, "not a working qubit"},
		{pair, embed.Chains{{0}, {8}}, "not a working qubit"},
		{pair, embed.Chains{{0, 4}, {4}}, "twice"},
		{pair, embed.Chains{{0, 0}, {4}}, "twice"},
		{pair, embed.Chains{{0, 1}, {4}}, "not connected"},
		{pair, embed.Chains{{0}, {1}}, "no coupler"},
		{embed.Source{Variables: -1}, nil, "number of variables"},
		{embed.Source{Variables: 1, Edges: [][2]int32{{0, 0}}}, embed.Chains{{0}}, "does not join"},
		{embed.Source{Variables: 1, Edges: [][2]int32{{0, 1}}}, embed.Chains{{0}}, "does not join"},
	} {
		if err := embed.Verify(c.source, g, c.chains); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestBetter(t *testing.T) {
	ranked := []embed.Chains{{{0, 1}, {2}, {3}}, {{0, 1}, {2, 3}, {4, 5}}, {{0, 1, 2}, {3}, {4}}, nil}
	for i, a := range ranked {
		for j, b := range ranked {
			if embed.Better(a, b) != (i < j) {
				t.Errorf("Better(%v, %v) is wrong", a, b)
			}
		}
	}
}
