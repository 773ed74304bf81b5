package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// A key vertex is a terminal, a fork or the root. The vertices between two of them are relays, and
// make a key path.

func (f *forest) relay(v core.Vertex) bool {
	s := &f.sites[v]
	return !s.required && s.child != none && f.sites[s.child].next == none
}

// keyBelow returns the first key vertex from v downwards.
func (f *forest) keyBelow(v core.Vertex) core.Vertex {
	for f.relay(v) {
		v = f.sites[v].child
		f.work += stepWork
	}
	return v
}

// keyAbove returns the first key vertex above v, which must hang under the root.
func (f *forest) keyAbove(v core.Vertex) core.Vertex {
	_, first := f.stem(v)
	return f.sites[first].parent
}

// stem returns what moving v would save, which is the cost of the path up to the next key vertex,
// and the highest vertex that hangs on that path.
func (f *forest) stem(v core.Vertex) (cost int64, first core.Vertex) {
	stack := f.stack[:0]
	for {
		s := &f.sites[v]
		if s.parent == none || !f.relay(s.parent) {
			cost, first = s.up, v
			break
		}
		if known := &f.stems[v]; known.version == f.version {
			cost, first = known.cost, known.first
			break
		}
		stack, v = append(stack, v), s.parent
	}
	for _, v := range slices.Backward(stack) {
		cost += f.sites[v].up
		f.stems[v] = knownStem{version: f.version, cost: cost, first: first}
	}
	f.stack = stack
	f.work += stepWork * int64(len(stack))
	return cost, first
}

type knownStem struct {
	version uint64
	cost    int64
	first   core.Vertex
}

// require says whether v must stay in the tree, which makes it a key vertex.
func (f *forest) require(v core.Vertex, required bool) {
	f.sites[v].required = required
	f.version++
}

// strip removes the relays from the top of a loose subtree, and returns its new top.
func (f *forest) strip(v core.Vertex) core.Vertex {
	for f.relay(v) {
		v = f.sites[v].child
		f.hang(v, none)
	}
	return v
}

// keyVertices lists those below the root, each after the ones above it.
func (f *forest) keyVertices() []core.Vertex {
	keys := []core.Vertex{f.root}
	for i := 0; i < len(keys); i++ {
		for c := f.sites[keys[i]].child; c != none; c = f.sites[c].next {
			keys = append(keys, f.keyBelow(c))
		}
	}
	return keys[1:]
}

// scale describes a tree's key paths. It sets temperatures and the sizes of moves.
type scale struct {
	paths int
	// cost, length and arcs are those of a typical one.
	cost, length float64
	arcs         int
}

func (f *forest) measure() scale {
	keys := f.keyVertices()
	var inner, all []int64
	var length float64
	var arcs int
	for _, v := range keys {
		cost, first := f.stem(v)
		for u := v; u != f.sites[first].parent; u = f.sites[u].parent {
			length, arcs = length+float64(f.sites[u].length), arcs+1
		}
		if cost == 0 {
			continue
		}
		// The way to a leaf often ends in a dear arc that every tree needs.
		if all = append(all, cost); f.sites[v].child != none {
			inner = append(inner, cost)
		}
	}
	if len(inner) == 0 {
		inner = all
	}
	if len(inner) == 0 {
		return scale{paths: len(keys), arcs: 1}
	}
	slices.Sort(inner)
	// The dearest few would swamp the mean.
	inner = inner[:len(inner)-len(inner)/8]
	var cost float64
	for _, c := range inner {
		cost += float64(c)
	}
	return scale{paths: len(keys), cost: cost / float64(len(inner)), length: length / float64(len(keys)), arcs: arcs / len(keys)}
}
