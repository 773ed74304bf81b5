package core

import (
	"cmp"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// Problem asks for the cheapest tree that hangs every terminal from Root within the limits.
// Nothing changes it once it is built.
//
// The arcs into a vertex, and those out of it, are in order of cost, length and far end. There are
// no loops, but there may be parallel arcs, and arcs into the root, which no tree uses.
type Problem struct {
	Digraph
	Root Vertex
	// Required marks the root and the terminals. Terminals lists the latter, in order.
	Required  []bool
	Terminals []Vertex
	// Limit is the greatest distance from the root at which each vertex may be in a tree, or
	// Infinite. It is nil if there is no limit at all, and lengths then mean nothing.
	Limit []int64
	// Reverse is each arc's equal in the other direction. It is nil unless all have one.
	Reverse []int32
}

// New builds a problem. It keeps required and limit, and returns the position in arcs of each of
// the problem's own.
func New(root Vertex, required []bool, limit []int64, arcs []Arc) (p *Problem, given []int32) {
	byHead := NewIndex(len(required), len(arcs), func(i int) int32 { return arcs[i].Head })
	sorted := make([]Arc, 0, len(arcs))
	var keys []sortKey
	for v := range Vertex(len(required)) {
		keys = sortArcs(byHead.Of(v), keys, func(a int32) sortKey { return sortKey{arcs[a].Cost, arcs[a].Length, arcs[a].Tail, a} })
		for _, a := range byHead.Of(v) {
			sorted = append(sorted, arcs[a])
		}
	}
	p = &Problem{Digraph: NewDigraph(len(required), sorted), Required: required, Limit: limit, Reverse: make([]int32, len(arcs))}
	required[root] = true
	for v := range Vertex(len(required)) {
		keys = sortArcs(p.Out(v), keys, func(a int32) sortKey { return sortKey{sorted[a].Cost, sorted[a].Length, sorted[a].Head, a} })
		p.pair(v, keys)
	}
	return p.WithRoot(root), byHead.Items
}

type sortKey struct {
	cost, length int64
	far          Vertex
	arc          int32
}

// sortArcs sorts copies of the keys, which lie together in memory as the arcs do not.
func sortArcs(arcs []int32, keys []sortKey, key func(arc int32) sortKey) []sortKey {
	keys = keys[:0]
	for _, a := range arcs {
		keys = append(keys, key(a))
	}
	slices.SortFunc(keys, func(a, b sortKey) int {
		if a.cost != b.cost {
			return cmp.Compare(a.cost, b.cost)
		}
		return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.far, b.far), cmp.Compare(a.arc, b.arc))
	})
	for i, k := range keys {
		arcs[i] = k.arc
	}
	return keys
}

// pair matches the arcs out of v with those into it, which are in the same order.
func (p *Problem) pair(v Vertex, out []sortKey) {
	first, end := p.In(v)
	if len(out) != int(end-first) {
		p.Reverse = nil
	}
	for i := 0; i < len(out) && p.Reverse != nil; i++ {
		if k := out[i]; p.Arcs[int(first)+i] == (Arc{Tail: k.far, Head: v, Cost: k.cost, Length: k.length}) {
			p.Reverse[k.arc] = first + int32(i)
		} else {
			p.Reverse = nil
		}
	}
}

// Undirected reports whether a tree is just a set of edges: no arc is one-way, and no limit applies.
// Any required vertex then serves as the root.
func (p *Problem) Undirected() bool { return p.Reverse != nil && p.Limit == nil }

// WithRoot returns the problem, with the same arcs, rooted at another required vertex.
func (p *Problem) WithRoot(root Vertex) *Problem {
	other := *p
	other.Root, other.Terminals = root, nil
	for v, required := range p.Required {
		if required && Vertex(v) != root {
			other.Terminals = append(other.Terminals, Vertex(v))
		}
	}
	return &other
}

// Unlimited returns the problem, with the same arcs, without its limits.
func (p *Problem) Unlimited() *Problem {
	other := *p
	other.Limit = nil
	return &other
}

// Within returns the problem with only some of its arcs, and only the vertices that are required
// or that those touch. whole has the number here of each arc there.
func (p *Problem) Within(kept []bool) (part *Problem, whole []int32) {
	touched := slices.Clone(p.Required)
	for i, a := range p.Arcs {
		if kept[i] {
			touched[a.Tail], touched[a.Head], whole = true, true, append(whole, int32(i))
		}
	}
	number := make([]Vertex, p.Vertices())
	var required []bool
	var limit []int64
	for v := range Vertex(len(touched)) {
		if number[v] = Vertex(len(required)); !touched[v] {
			continue
		}
		if required = append(required, p.Required[v]); p.Limit != nil {
			limit = append(limit, p.Limit[v])
		}
	}
	arcs := make([]Arc, len(whole))
	for i, a := range whole {
		arcs[i] = p.Arcs[a]
		arcs[i].Tail, arcs[i].Head = number[arcs[i].Tail], number[arcs[i].Head]
	}
	part, given := New(number[p.Root], required, limit, arcs)
	for i, at := range given {
		given[i] = whole[at]
	}
	return part, given
}

// LimitOf returns the greatest distance from the root at which v may be.
func (p *Problem) LimitOf(v Vertex) int64 {
	if p.Limit == nil {
		return Infinite
	}
	return p.Limit[v]
}

// Earliest returns each vertex's least distance from the root within the limits, or Infinite, and
// the cheapest last arc of such a path, or None. It uses only the usable arcs; nil means all.
func (p *Problem) Earliest(usable []bool) (distance []int64, last []int32) {
	distance, last = slices.Repeat([]int64{Infinite}, p.Vertices()), slices.Repeat([]int32{None}, p.Vertices())
	settled := make([]bool, p.Vertices())
	var queue minheap.Heap
	distance[p.Root] = 0
	for queue.Push(p.Root, 0); queue.Len() > 0; {
		u, at := queue.Pop()
		if settled[u] {
			continue
		}
		settled[u] = true
		for _, i := range p.Out(u) {
			if usable != nil && !usable[i] {
				continue
			}
			a := &p.Arcs[i]
			switch v, arrival := a.Head, at+a.Length; {
			case settled[v] || arrival > p.LimitOf(v):
			case arrival < distance[v]:
				distance[v], last[v] = arrival, i
				queue.Push(v, arrival)
			case arrival == distance[v] && a.Cost < p.Arcs[last[v]].Cost:
				last[v] = i
			}
		}
	}
	return distance, last
}

// Latest returns the greatest distance from the root at which each vertex can be in a tree that
// has only terminals as leaves, or -Infinite. It uses only the usable arcs; nil means all.
func (p *Problem) Latest(usable []bool) []int64 {
	latest := slices.Repeat([]int64{-Infinite}, p.Vertices())
	var queue minheap.Heap
	for _, t := range p.Terminals {
		latest[t] = p.LimitOf(t)
		queue.Push(t, -latest[t])
	}
	for queue.Len() > 0 {
		v, key := queue.Pop()
		for i, end := p.In(v); i < end && key == -latest[v]; i++ {
			a := &p.Arcs[i]
			if departure := min(latest[v]-a.Length, p.LimitOf(a.Tail)); departure > latest[a.Tail] && a.Tail != p.Root && (usable == nil || usable[i]) {
				latest[a.Tail] = departure
				queue.Push(a.Tail, -departure)
			}
		}
	}
	latest[p.Root] = 0
	return latest
}
