package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const none = core.None

// forest is the tree under the root and, during a move, the subtrees cut from it.
// Depths and heights are found when asked for, which is cheaper than keeping them: most
// moves are undone.
type forest struct {
	root    core.Vertex
	sites   []site
	arcs    []core.Arc
	limited bool
	cost    int64
	journal []link
	// steps counts the vertices that climbs and descents visit.
	steps int
}

// site keeps what a move reads about one vertex within one cache line.
type site struct {
	parent, child, next, previous core.Vertex
	// up is the cost of the edge to parent.
	up, length int64
	// earliest is the least depth that the vertex can have.
	earliest, limit int64
	arc             int32
	required        bool
}

// link is a vertex's place before a change.
type link struct {
	vertex core.Vertex
	arc    int32
}

func (f *forest) clear() {
	for v := range f.sites {
		s := &f.sites[v]
		s.parent, s.child, s.arc, s.up = none, none, none, 0
	}
	f.cost = 0
	f.commit()
}

// hang moves v, with its subtree, under parent, which may be none.
func (f *forest) hang(v core.Vertex, arc int32) {
	f.journal = append(f.journal, link{vertex: v, arc: f.sites[v].arc})
	f.relink(link{vertex: v, arc: arc})
}

func (f *forest) length(a *core.Arc) int64 {
	if f.limited {
		return a.Length
	}
	return 0
}

func (f *forest) relink(l link) {
	s := &f.sites[l.vertex]
	if s.parent != none {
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
	if l.arc != none {
		a := &f.arcs[l.arc]
		s.parent, s.up, s.length = a.Tail, a.Cost, f.length(a)
		f.cost += s.up
		s.previous, s.next = none, f.sites[s.parent].child
		if s.next != none {
			f.sites[s.next].previous = l.vertex
		}
		f.sites[s.parent].child = l.vertex
	}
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

// relay reports whether v only passes one path on.
func (f *forest) relay(v core.Vertex) bool {
	s := &f.sites[v]
	return !s.required && s.child != none && f.sites[s.child].next == none
}

// longestStem is where stem gives up, and understates.
const longestStem = 64

// stem returns what moving v would save: the cost of the path up to the next fork or terminal.
func (f *forest) stem(v core.Vertex) int64 {
	s := &f.sites[v]
	cost := s.up
	for hops := 0; hops < longestStem && s.parent != none && f.relay(s.parent); hops++ {
		s = &f.sites[s.parent]
		cost += s.up
	}
	return cost
}

// top returns v's highest ancestor and the hops to it.
func (f *forest) top(v core.Vertex) (ancestor core.Vertex, depth int64) {
	for f.sites[v].parent != none {
		depth += f.sites[v].length
		v = f.sites[v].parent
		f.steps++
	}
	return v, depth
}

func (f *forest) isAncestor(ancestor, v core.Vertex) bool {
	for v != none && v != ancestor {
		v = f.sites[v].parent
	}
	return v != none
}

// latest returns the greatest depth at which v's subtree can hang, or any number below least
// once that is certain.
func (f *forest) latest(v core.Vertex, least int64) int64 {
	latest := f.sites[v].limit
	f.steps++
	for c := f.sites[v].child; c != none && latest >= least && f.limited; c = f.sites[c].next {
		latest = min(latest, f.latest(c, least+f.sites[c].length)-f.sites[c].length)
	}
	return latest
}

func (f *forest) copyArcs(to []int32) {
	for v := range to {
		to[v] = f.sites[v].arc
	}
}
