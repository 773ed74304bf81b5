package core_test

import (
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

// The two oracles share no method, so each vouches for the other.
func TestATranslationHasTheInstancesOptimum(t *testing.T) {
	for seed := range uint64(1000) {
		in, _ := testkit.Random(seed, 8).Nonnegative()
		p := core.Translate(in)
		if got, want := coretest.Optimum(p.Problem)*p.Grain, testkit.Optimum(in); got != want {
			t.Fatalf("seed %d: the problem's optimum is %d, and the instance's %d", seed, got, want)
		}
		tree := p.ShortestTree(nil)
		answer := p.Answer(tree)
		if cost, err := in.Verify(answer); err != nil || cost != p.Cost(tree)*p.Grain || p.Verify(p.ArcsOf(answer)) != nil {
			t.Fatalf("seed %d: %v became %v: %v", seed, tree, answer, err)
		}
	}
}

func TestArcsArePairedOnlyIfAllHaveAReverse(t *testing.T) {
	for seed := range uint64(1000) {
		p := coretest.Random(seed, 10)
		if seed%2 == 0 && !p.Undirected() {
			t.Fatalf("seed %d: not undirected", seed)
		}
		for i, reverse := range p.Reverse {
			a, b := p.Arcs[i], p.Arcs[reverse]
			if b.Tail, b.Head = b.Head, b.Tail; a != b || p.Reverse[reverse] != int32(i) {
				t.Fatalf("seed %d: %v is paired with %v", seed, a, p.Arcs[reverse])
			}
		}
	}
}

func TestEveryVertexOfATreeIsWithinItsWindow(t *testing.T) {
	for seed := range uint64(1000) {
		p := coretest.Random(seed, 10)
		tree := p.ShortestTree(nil)
		part, whole := p.Within(p.Marks(tree))
		if err := p.Verify(tree); err != nil || coretest.Optimum(part) != p.Cost(tree) {
			t.Fatalf("seed %d: %v, or arcs %v lose it: %v", seed, tree, whole, err)
		}
		earliest, _ := p.Earliest(nil)
		latest := p.Latest(nil)
		for _, a := range tree {
			if v := p.Arcs[a].Head; earliest[v] > latest[v] {
				t.Fatalf("seed %d: vertex %d has the window %d to %d", seed, v, earliest[v], latest[v])
			}
		}
	}
}
