package bound

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// fakeRecord is a Record that starts from a poor tree and verifies each one offered.
type fakeRecord struct {
	t        *testing.T
	instance *graph.Instance
	mutex    sync.Mutex
	tree     graph.Tree
	bound    int64
}

func newFakeRecord(t *testing.T, in *graph.Instance) *fakeRecord {
	t.Helper()
	return &fakeRecord{t: t, instance: in, tree: in.Tree(in.Adjacency().ShallowestParents(in.Root))}
}

func (l *fakeRecord) Cost() int64 { return l.Best().Cost() }

func (l *fakeRecord) Best() graph.Tree {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.tree
}

func (l *fakeRecord) Offer(tree graph.Tree, _ bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if cost, err := l.instance.Verify(tree); err != nil {
		l.t.Error(err)
	} else if cost < l.tree.Cost() {
		l.tree = tree
	}
}

func (l *fakeRecord) Raise(bound int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.bound = max(l.bound, bound)
}

// cover returns a set cover problem as a graph. Its LP has a gap far more often than a random graph's.
func cover(seed uint64, sets, elements int, unit int) *graph.Instance {
	random := rand.New(rand.NewPCG(seed, 3))
	var edges [][3]int
	var terminals []int
	for s := 1; s <= sets; s++ {
		edges = append(edges, [3]int{0, s, 10*unit + random.IntN(unit+1)})
	}
	for e := sets + 1; e <= sets+elements; e++ {
		terminals = append(terminals, e)
		for _, s := range random.Perm(sets)[:2+random.IntN(2)] {
			edges = append(edges, [3]int{s + 1, e, 6*unit + random.IntN(unit+1)})
		}
	}
	return testkit.Build(edges, 0, terminals, 2+random.IntN(4))
}

// small returns an instance that the oracle can solve. Some have costs near the limit.
func small(seed uint64) *graph.Instance {
	switch seed % 8 {
	case 0:
		return cover(seed, 4, 6, 1)
	case 1:
		return cover(seed, 4, 5, 50_000_000_000_000)
	}
	in, _ := testkit.Random(seed, 10).Nonnegative()
	return in
}

func TestProofsAgreeWithTheOracle(t *testing.T) {
	for seed := range uint64(4000) {
		in := small(seed)
		optimum := testkit.Optimum(in)
		for _, flatFirst := range []bool{false, true} {
			l := newFakeRecord(t, in)
			p := New(in, l, seed)
			if flatFirst {
				p.flat = p.newFlatSearch()
				p.useLayered.Store(false)
			}
			for l.bound < l.Cost() && p.Step(t.Context()) > 0 {
				continue
			}
			if l.bound != optimum || l.Cost() != optimum {
				t.Fatalf("seed %d, flat first %t: bound %d and cost %d, but the optimum is %d", seed, flatFirst, l.bound, l.Cost(), optimum)
			}
		}
	}
}

// leastCost finds the cheapest tree of a subproblem by splitting alone.
func leastCost(ctx context.Context, in *graph.Instance, s *subproblem) int64 {
	if s.bound == infinite {
		return infinite
	}
	s.flow, s.reduced = make([]float64, len(s.graph.Arcs)), make([]float64, len(s.graph.Arcs))
	if by, found := s.chooseSplit(); found {
		return min(leastCost(ctx, in, s.half(ctx, in.Adjacency(), by, true)), leastCost(ctx, in, s.half(ctx, in.Adjacency(), by, false)))
	}
	if cost, err := in.Verify(s.onlyTree(in)); err == nil {
		return cost
	}
	return infinite
}

func TestNoReductionOrSplitLosesTheOptimum(t *testing.T) {
	for seed := range uint64(3000) {
		in := small(seed)
		spans := layered.UsefulSpans(in, in.Adjacency())
		presolved := New(in, newFakeRecord(t, in), seed).Presolve(t.Context(), spans, 1e6)
		for name, spans := range map[string][]layered.Span{"pruning": spans, "presolve": presolved} {
			s := newSubproblem(in, layered.Unroll(in, spans).Reduce(t.Context(), in.Adjacency(), in.Required()))
			if got, want := leastCost(t.Context(), in, s), testkit.Optimum(in); got != want {
				t.Fatalf("seed %d: after %s the best tree costs %d, but the optimum is %d", seed, name, got, want)
			}
		}
	}
}

// The search's heuristics would hide a lost optimum by finding it first, so this runs the LP alone.
func TestAnyMultipliersGiveATrueCertificate(t *testing.T) {
	for seed := range uint64(2000) {
		in, random := small(seed), rand.New(rand.NewPCG(seed, 4))
		optimum, adjacency := testkit.Optimum(in), in.Adjacency()
		spans := layered.UsefulSpans(in, adjacency)
		for _, g := range []*layered.Graph{layered.Unroll(in, spans), layered.Flatten(in, spans)} {
			s := newSubproblem(in, g)
			s.flow, s.reduced = make([]float64, len(g.Arcs)), make([]float64, len(g.Arcs))
			s.price, s.weight = make([]float64, in.Vertices()), float64(optimum+1)/4
			for round := range 6 {
				s.relax(t.Context(), s.core(), 40)
				if round == 5 && len(s.rows) > 0 {
					s.rows[random.IntN(len(s.rows))].multiplier = []float64{math.NaN(), math.Inf(1), 1e17, 1e6, -3}[random.IntN(5)]
				}
				d := s.lagrangian(optimum)
				s.separate(t.Context(), adjacency)
				dropped := make([]bool, len(s.graph.Arcs))
				s.fix(d, optimum, dropped)
				if s.drop(t.Context(), adjacency, dropped); max(d.bound(), s.bound) > optimum {
					t.Fatalf("seed %d, round %d: bounds %d and %d, but the optimum is %d", seed, round, d.bound(), s.bound, optimum)
				}
			}
			if !g.Flat && leastCost(t.Context(), in, s) != optimum {
				t.Fatalf("seed %d: fixing lost the optimum", seed)
			}
		}
	}
}

func TestConcurrentStepsProveTheSame(t *testing.T) {
	for seed := range uint64(6) {
		in := cover(seed, 25, 70, 3)
		var costs []int64
		for _, threads := range []int{1, 4} {
			l := newFakeRecord(t, in)
			p := New(in, l, seed+uint64(threads))
			var group sync.WaitGroup
			for range threads {
				// The last to find no free node has seen the search end.
				group.Go(func() {
					for p.Step(t.Context()) > 0 {
						continue
					}
				})
			}
			group.Wait()
			costs = append(costs, l.Cost(), l.bound)
		}
		if len(slices.Compact(slices.Clone(costs))) != 1 {
			t.Errorf("seed %d: costs and bounds are %v", seed, costs)
		}
	}
}
