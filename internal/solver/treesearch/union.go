package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// union is the problem that keeps to the edges of some trees. Each chain of plain vertices is one
// arc there, so a move costs a fraction of what it does in the whole.
type union struct {
	*core.Problem
	// chains has the arcs of the whole that each arc stands for, from the top down.
	chains [][]int32
	// work is what it took to make.
	work int64
}

func (t terrain) unite(trees []core.Tree) union {
	kept := make([]bool, len(t.Arcs))
	for _, tree := range trees {
		for _, a := range tree {
			if twin := t.twin(a); twin != none {
				kept[twin] = true
			}
			kept[a] = true
		}
	}
	part, source := t.Within(kept)

	number := slices.Repeat([]core.Vertex{none}, part.Vertices())
	var required []bool
	var limit []int64
	for v := range core.Vertex(part.Vertices()) {
		if onChain(part, v) {
			continue
		}
		number[v] = core.Vertex(len(required))
		if required = append(required, part.Required[v]); part.Limit != nil {
			limit = append(limit, part.Limit[v])
		}
	}
	var arcs []core.Arc
	var chains [][]int32
	for i, a := range part.Arcs {
		if number[a.Tail] == none {
			continue
		}
		chain := []int32{source[i]}
		for from := a.Tail; number[a.Head] == none; {
			at := slices.IndexFunc(part.Out(a.Head), func(i int32) bool { return part.Arcs[i].Head != from })
			if at < 0 {
				break
			}
			i := part.Out(a.Head)[at]
			next := part.Arcs[i]
			from, chain = a.Head, append(chain, source[i])
			a.Head, a.Cost, a.Length = next.Head, a.Cost+next.Cost, a.Length+next.Length
		}
		if a.Tail, a.Head = number[a.Tail], number[a.Head]; a.Head != none && a.Head != a.Tail {
			arcs, chains = append(arcs, a), append(chains, chain)
		}
	}
	condensed, given := core.New(number[part.Root], required, limit, arcs)
	u := union{Problem: condensed, chains: make([][]int32, len(given)), work: stepWork*int64(len(kept)) + 4*labelWork*int64(len(source))}
	for i, at := range given {
		u.chains[i] = chains[at]
	}
	return u
}

// onChain reports whether v only lies between two neighbours, whose limits imply its own.
func onChain(p *core.Problem, v core.Vertex) bool {
	first, end := p.In(v)
	in, out := p.Arcs[first:end], p.Out(v)
	if p.Required[v] || len(in) > 2 || len(out) > 2 ||
		len(in) == 2 && in[0].Tail == in[1].Tail || len(out) == 2 && p.Arcs[out[0]].Head == p.Arcs[out[1]].Head {
		return false
	}
	neighbours := make([]core.Vertex, 0, 4)
	for _, a := range in {
		neighbours = append(neighbours, a.Tail)
	}
	for _, i := range out {
		a := p.Arcs[i]
		if p.LimitOf(v)+a.Length < p.LimitOf(a.Head) {
			return false
		}
		if !slices.Contains(neighbours, a.Head) {
			neighbours = append(neighbours, a.Head)
		}
	}
	return len(neighbours) == 2
}

// condense returns one of the trees that the union was made of as a tree of it.
func (u union) condense(tree core.Tree) core.Tree {
	sorted := slices.Sorted(slices.Values(tree))
	has := func(a int32) bool { _, found := slices.BinarySearch(sorted, a); return found }
	into := slices.Repeat([]int32{none}, u.Vertices())
	for i, chain := range u.chains {
		if has(chain[len(chain)-1]) {
			into[u.Arcs[i].Head] = int32(i)
		}
	}
	return u.Tree(into)
}

// expand returns a tree of the union as one of the whole.
func (u union) expand(tree core.Tree) core.Tree {
	arcs := make(core.Tree, 0, len(tree))
	for _, a := range tree {
		arcs = append(arcs, u.chains[a]...)
	}
	return arcs
}

// unionWalk is a walk in a union that reports trees of the whole.
type unionWalk struct {
	walk
	union union
}

func (w unionWalk) tree() core.Tree { return w.union.expand(w.walk.tree()) }
