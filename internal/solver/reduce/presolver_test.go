package reduce

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

func TestPresolverBoundsAndLeavesTheOptimum(t *testing.T) {
	for _, k := range problems()[:1000] {
		record := core.NewIncumbent(k.Problem, nil)
		s := NewPresolver(k.Problem, record, Options{Seed: k.seed})
		for range 1 + k.seed/4%6 {
			s.Step(t.Context())
		}
		k.settle(t, s.Parts(), record)
	}
}

func TestBlocksAddUpToTheWhole(t *testing.T) {
	splits := 0
	for _, k := range problems()[:600] {
		if blocks := findBlocks(k.Problem, len(k.Arcs)); k.Undirected() && blocks != nil {
			record := core.NewIncumbent(k.Problem, nil)
			k.settle(t, split(Part{k.Problem, record}, blocks), record)
			splits++
		}
	}
	if splits < 50 {
		t.Errorf("only %d problems were split", splits)
	}
}

// The blocks are too many for the oracle together, but not one by one.
func TestPresolverSolvesAChainOfBlocks(t *testing.T) {
	undirected := slices.DeleteFunc(slices.Clone(problems()), func(k known) bool { return !k.Undirected() || k.Vertices() < 20 })
	for links := range slices.Chunk(undirected[:600], 6) {
		chain := known{seed: links[0].seed}
		var required []bool
		var arcs []core.Arc
		for _, k := range links {
			first := core.Vertex(len(required))
			for _, a := range k.Arcs {
				arcs = append(arcs, core.Arc{Tail: first + a.Tail, Head: first + a.Head, Cost: a.Cost})
			}
			if first > 0 {
				last := core.Vertex(slices.Index(required[first-core.Vertex(chain.Vertices()):], true)) + first - core.Vertex(chain.Vertices())
				arcs = append(arcs, core.Arc{Tail: last, Head: first + k.Root}, core.Arc{Tail: first + k.Root, Head: last})
			}
			required, chain.Problem, chain.optimum = append(required, k.Required...), k.Problem, chain.optimum+k.optimum
		}
		chain.Problem, _ = core.New(links[0].Root, required, nil, arcs)
		record := core.NewIncumbent(chain.Problem, nil)
		s := NewPresolver(chain.Problem, record, Options{Seed: chain.seed})
		s.level = 1
		s.delegate(t.Context())
		for range chain.seed % 7 {
			s.Step(t.Context())
		}
		chain.settle(t, s.Parts(), record)
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	for seed := range uint64(2) {
		random := rand.New(rand.NewPCG(seed, 5))
		p := lattice(random, 40, 40, 60)
		for p.ShortestTree(nil) == nil {
			p = lattice(random, 40, 40, 60)
		}
		run := func(threads int) []any {
			record := core.NewIncumbent(p, nil)
			s := NewPresolver(p, record, Options{Seed: seed, Threads: threads})
			work := s.Step(t.Context()) + s.Step(t.Context()) + s.Step(t.Context())
			return []any{work, record.Best(), record.Bound(), s.Current().Problem}
		}
		if !reflect.DeepEqual(run(1), run(3)) {
			t.Errorf("seed %d: one thread and three differ", seed)
		}
	}
}

// settle solves the parts with the oracle, and fails unless that proves the optimum.
func (k known) settle(t *testing.T, parts []Part, record *core.Incumbent) {
	t.Helper()
	for _, part := range parts {
		if best := part.Record.Best(); best != nil && part.Problem.Verify(best) != nil {
			t.Fatalf("seed %d: a part's best tree is not valid", k.seed)
		}
		if optimum := coretest.Optimum(part.Problem); optimum <= part.Record.Ceiling() {
			part.Record.Offer(treeOf(part.Problem, optimum), core.FromProof)
		}
		part.Record.Raise(core.Infinite)
	}
	if err := k.Verify(record.Best()); err != nil || k.Cost(record.Best()) != k.optimum || record.Bound() != k.optimum {
		t.Fatalf("seed %d: cost %d and bound %d, want %d: %v", k.seed, k.Cost(record.Best()), record.Bound(), k.optimum, err)
	}
}

// treeOf returns an optimal tree, by dropping each arc that the oracle can do without.
func treeOf(p *core.Problem, optimum int64) core.Tree {
	kept := slices.Repeat([]bool{true}, len(p.Arcs))
	for a := range kept {
		kept[a] = false
		part, _ := p.Within(kept)
		kept[a] = coretest.Optimum(part) > optimum
	}
	return p.ShortestTree(kept)
}
