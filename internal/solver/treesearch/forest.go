package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const (
	none     = core.None
	infinite = core.Infinite
)

// forest is the tree under the root and, during a move, the subtrees cut from it.
//
// Depths and slacks are found when asked for, and kept until a change makes them stale. So a move
// pays for the part of the tree that it disturbs, and not for the way up to the root.
type forest struct {
	root    core.Vertex
	arcs    []core.Arc
	limit   []int64
	sites   []site
	cost    int64
	journal []link
	stack   []core.Vertex
	// stems holds what stem has found. Each change of the forest begins a new version.
	stems   []knownStem
	version uint64
	// work is in the units of package core.
	work int64
}

// site keeps what a move reads about one vertex within one cache line.
type site struct {
	parent, child, next, previous core.Vertex
	arc                           int32
	// top is the highest ancestor, and depth the distance from it. top is none while they are
	// stale, and then it is so in all descendants.
	top   core.Vertex
	depth int64
	// up and length are those of the arc from parent.
	up, length int64
	// latest is the greatest depth at which the subtree can hang. It holds while fresh, and
	// then it does so in all descendants.
	latest          int64
	fresh, required bool
}

// link is a vertex and the arc into it, or none.
type link struct {
	vertex core.Vertex
	arc    int32
}

// The work of the steps that searches count.
const (
	stepWork   = 5
	relinkWork = 40
	arcWork    = 12
	labelWork  = 110
)

// load replaces the forest by a tree, less its needless leaves.
func (f *forest) load(tree core.Tree) {
	for v := range f.sites {
		f.sites[v] = site{parent: none, child: none, arc: none, top: none, required: f.sites[v].required}
	}
	f.cost = 0
	f.version++
	f.work += stepWork * int64(len(f.sites))
	for _, a := range tree {
		f.relink(link{vertex: f.arcs[a].Head, arc: a})
	}
	for _, a := range tree {
		f.prune(f.arcs[a].Head)
	}
	f.commit()
}

// into returns the arc into each vertex.
func (f *forest) into() []int32 {
	arcs := make([]int32, len(f.sites))
	for v := range arcs {
		arcs[v] = f.sites[v].arc
	}
	f.work += stepWork * int64(len(arcs))
	return arcs
}

// length is 1 where there is no limit, so that depths still tell ancestors from descendants.
func (f *forest) length(a *core.Arc) int64 {
	if f.limit == nil {
		return 1
	}
	return a.Length
}

func (f *forest) limitOf(v core.Vertex) int64 {
	if f.limit == nil {
		return infinite
	}
	return f.limit[v]
}

// hang moves v, with its subtree, under an arc, which may be none.
func (f *forest) hang(v core.Vertex, arc int32) {
	f.journal = append(f.journal, link{vertex: v, arc: f.sites[v].arc})
	f.relink(link{vertex: v, arc: arc})
}

func (f *forest) relink(l link) {
	s := &f.sites[l.vertex]
	f.work += relinkWork
	f.version++
	f.forgetDepths(l.vertex)
	if s.parent != none {
		f.forgetSlacks(s.parent)
		if s.previous != none {
			f.sites[s.previous].next = s.next
		} else {
			f.sites[s.parent].child = s.next
		}
		if s.next != none {
			f.sites[s.next].previous = s.previous
		}
	}
	f.cost -= s.up
	s.parent, s.up, s.arc = none, 0, l.arc
	if l.arc == none {
		return
	}
	a := &f.arcs[l.arc]
	s.parent, s.up, s.length = a.Tail, a.Cost, f.length(a)
	f.cost += s.up
	f.forgetSlacks(s.parent)
	s.previous, s.next = none, f.sites[s.parent].child
	if s.next != none {
		f.sites[s.next].previous = l.vertex
	}
	f.sites[s.parent].child = l.vertex
}

func (f *forest) forgetDepths(v core.Vertex) {
	if f.sites[v].top == none {
		return
	}
	f.stack = append(f.stack[:0], v)
	stack := f.stack
	for i := 0; i < len(stack); i++ {
		s := &f.sites[stack[i]]
		s.top = none
		for c := s.child; c != none; c = f.sites[c].next {
			if f.sites[c].top != none {
				stack = append(stack, c)
			}
		}
	}
	f.stack = stack
	f.work += 2 * stepWork * int64(len(stack))
}

func (f *forest) forgetSlacks(v core.Vertex) {
	for ; v != none && f.sites[v].fresh; v = f.sites[v].parent {
		f.sites[v].fresh = false
	}
}

// placed returns v's site, with its top and depth up to date.
func (f *forest) placed(v core.Vertex) *site {
	s := &f.sites[v]
	if s.top == none {
		f.climb(v)
	}
	return s
}

func (f *forest) climb(v core.Vertex) {
	stack := f.stack[:0]
	s := &f.sites[v]
	for ; s.top == none && s.parent != none; s = &f.sites[v] {
		stack, v = append(stack, v), s.parent
	}
	if s.top == none {
		s.top, s.depth = v, 0
	}
	top, depth := s.top, s.depth
	for _, below := range slices.Backward(stack) {
		s = &f.sites[below]
		depth += s.length
		s.top, s.depth = top, depth
	}
	f.stack = stack
	f.work += stepWork * int64(len(stack))
}

// latest returns the greatest depth at which v's subtree can hang.
func (f *forest) latest(v core.Vertex) int64 {
	if f.limit == nil {
		return infinite
	}
	s := &f.sites[v]
	if !s.fresh {
		latest := f.limit[v]
		for c := s.child; c != none; c = f.sites[c].next {
			latest = min(latest, f.latest(c)-f.sites[c].length)
			f.work += 2 * stepWork
		}
		s.latest, s.fresh = latest, true
	}
	return s.latest
}

func (f *forest) commit() { f.journal = f.journal[:0] }

func (f *forest) undo() {
	for _, former := range slices.Backward(f.journal) {
		f.relink(former)
	}
	f.commit()
}

// prune removes v if it is a needless leaf, and so on upwards.
func (f *forest) prune(v core.Vertex) {
	for v != none {
		s := &f.sites[v]
		if s.required || s.child != none || s.parent == none {
			return
		}
		parent := s.parent
		f.hang(v, none)
		v = parent
	}
}

// move hangs v elsewhere and prunes what it leaves behind.
func (f *forest) move(v core.Vertex, arc int32) {
	former := f.sites[v].parent
	f.hang(v, arc)
	f.prune(former)
}

func (s *site) used() bool { return s.required || s.parent != none || s.child != none }

// isAncestor takes two vertices under the root.
func (f *forest) isAncestor(ancestor, v core.Vertex) bool {
	depth := f.placed(ancestor).depth
	for v != none && v != ancestor && f.placed(v).depth >= depth {
		v = f.sites[v].parent
		f.work += stepWork
	}
	return v == ancestor
}
