package reduce

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/ascent"
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/testkit/coretest"
)

// known is a problem with its optimum.
type known struct {
	*core.Problem
	seed    uint64
	optimum int64
}

// problems returns small problems of every kind, and sparse ones with room for long fragments.
var problems = sync.OnceValue(func() (all []known) {
	for seed := range uint64(1500) {
		for _, p := range []*core.Problem{coretest.Random(seed, 9), sparse(seed)} {
			all = append(all, known{p, seed, coretest.Optimum(p)})
		}
	}
	return all
})

// sparse returns 20 to 42 vertices with 3 to 6 terminals. Even seeds give undirected problems.
func sparse(seed uint64) *core.Problem {
	random := rand.New(rand.NewPCG(seed, 3))
	for {
		p := lattice(random, 4+random.IntN(3), 5+random.IntN(3), 3+random.IntN(4))
		if seed%2 == 1 && p.ShortestTree(nil) != nil {
			p = restricted(p, random)
		}
		if p.ShortestTree(nil) != nil {
			return p
		}
	}
}

// restricted gives a problem lengths, a limit, tighter ones at many vertices, and maybe one-way arcs.
func restricted(p *core.Problem, random *rand.Rand) *core.Problem {
	arcs := slices.Clone(p.Arcs)
	for a, reverse := range p.Reverse {
		length := []int64{0, 1, 1, 1, 2, 5}[random.IntN(6)]
		arcs[a].Length, arcs[reverse].Length = length, length
	}
	if random.IntN(3) == 0 {
		arcs = slices.DeleteFunc(arcs, func(core.Arc) bool { return random.IntN(6) == 0 })
	}
	p, _ = core.New(p.Root, p.Required, nil, arcs)
	earliest, _ := p.Earliest(nil)
	var farthest int64
	for _, t := range p.Terminals {
		farthest = max(farthest, earliest[t])
	}
	p.Limit = slices.Repeat([]int64{min(farthest+random.Int64N(8), core.Infinite)}, p.Vertices())
	for range random.IntN(3) * p.Vertices() / 2 {
		v := random.IntN(p.Vertices())
		p.Limit[v] = min(p.Limit[v], earliest[v]+random.Int64N(3))
	}
	return p
}

// lattice returns a grid with holes and a few further edges, whose costs may tie or be zero.
func lattice(random *rand.Rand, width, height, terminals int) *core.Problem {
	n := width * height
	least, spread := []int64{0, 1, 1, 10}[random.IntN(4)], []int64{1, 3, 10, 100}[random.IntN(4)]
	holes, chords := random.IntN(4), random.IntN(4)
	var arcs []core.Arc
	link := func(u, v int) {
		if cost := least + random.Int64N(spread); v < n && random.IntN(10) >= holes {
			arcs = append(arcs, core.Arc{Tail: int32(u), Head: int32(v), Cost: cost, Length: 1}, core.Arc{Tail: int32(v), Head: int32(u), Cost: cost, Length: 1})
		}
	}
	for v := range n {
		if link(v, v+width); (v+1)%width != 0 {
			link(v, v+1)
		}
		if random.IntN(8) < chords {
			link(v, v+1+random.IntN(2*width))
		}
	}
	required, order := make([]bool, n), random.Perm(n)
	for _, v := range order[:terminals] {
		required[v] = true
	}
	p, _ := core.New(int32(order[terminals]), required, nil, arcs)
	return p
}

// dual returns an ascent's dual, at some scale, and at another root where that is allowed.
func (k known) dual(t *testing.T, variant int) rootedDual {
	t.Helper()
	p := k.Problem
	if variant > 0 && p.Undirected() && len(p.Terminals) > 0 {
		p = p.WithRoot(p.Terminals[variant%len(p.Terminals)])
	}
	dual := core.PlainDual(&p.Digraph, 1+int64(k.seed%3)*500)
	task := ascent.Flat(p)
	// An ascent that is cut short leaves more for the extended tests to do.
	task.Work = int64(k.seed%5) * 100
	task.Ascend(t.Context(), &dual, rand.New(rand.NewPCG(k.seed, uint64(variant))))
	return rootedDual{p, dual}
}

// ceiling is just below the optimum, at it, or above it.
func (k known) ceiling() int64 { return k.optimum + []int64{0, 0, 0, -1, 1, 2, 20}[k.seed%7] }

// check fails unless r keeps an optimum that is within the ceiling, and lifts trees.
func (k known) check(t *testing.T, r *Reduction, ceiling int64) {
	t.Helper()
	if got := coretest.Optimum(r.Problem) + r.Fixed; got < k.optimum || got > k.optimum && k.optimum <= ceiling {
		t.Fatalf("seed %d: the optimum went from %d to %d under a ceiling of %d", k.seed, k.optimum, got, ceiling)
	}
	if k.Reverse != nil && r.Problem.Reverse == nil {
		t.Fatalf("seed %d: the arcs are no longer paired", k.seed)
	}
	tree := r.Problem.ShortestTree(nil)
	if tree == nil {
		return
	}
	lifted := r.Lift(tree)
	if err := k.Verify(lifted); err != nil || k.Cost(lifted) > r.Problem.Cost(tree)+r.Fixed {
		t.Fatalf("seed %d: a tree of cost %d+%d was lifted to one of %d: %v", k.seed, r.Problem.Cost(tree), r.Fixed, k.Cost(lifted), err)
	}
}
