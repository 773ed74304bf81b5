package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

const none = graph.None

// forest is the tree under the root and, during a move, the subtrees cut from it.
// Depths and heights are found when asked for, which is cheaper than keeping them: most
// moves are undone.
type forest struct {
	root    graph.Vertex
	sites   []site
	cost    int64
	journal []link
	// steps counts the vertices that climbs and descents visit.
	steps int
}

// site keeps what a move reads about one vertex within one cache line.
type site struct {
	parent, child, next, previous graph.Vertex
	// up is the cost of the edge to parent.
	up int64
	// hops is the least depth that the vertex can have.
	hops     int32
	required bool
}

// link is a vertex's place before a change.
type link struct {
	vertex, parent graph.Vertex
	up             int64
}

func (f *forest) clear() {
	for v := range f.sites {
		s := &f.sites[v]
		s.parent, s.child, s.up = none, none, 0
	}
	f.cost = 0
	f.commit()
}

// hang moves v, with its subtree, under parent, which may be none.
func (f *forest) hang(v, parent graph.Vertex, cost int64) {
	f.journal = append(f.journal, link{vertex: v, parent: f.sites[v].parent, up: f.sites[v].up})
	f.relink(link{vertex: v, parent: parent, up: cost})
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
	f.cost += l.up - s.up
	s.parent, s.up = l.parent, l.up
	if l.parent != none {
		s.previous, s.next = none, f.sites[l.parent].child
		if s.next != none {
			f.sites[s.next].previous = l.vertex
		}
		f.sites[l.parent].child = l.vertex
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
func (f *forest) prune(v graph.Vertex) {
	for v != none {
		s := &f.sites[v]
		if s.required || s.child != none || s.parent == none {
			return
		}
		parent := s.parent
		f.hang(v, none, 0)
		v = parent
	}
}

// move hangs v elsewhere and prunes what it leaves behind.
func (f *forest) move(v, parent graph.Vertex, cost int64) {
	former := f.sites[v].parent
	f.hang(v, parent, cost)
	f.prune(former)
}

func (s *site) used() bool { return s.required || s.parent != none || s.child != none }

// relay reports whether v only passes one path on.
func (f *forest) relay(v graph.Vertex) bool {
	s := &f.sites[v]
	return !s.required && s.child != none && f.sites[s.child].next == none
}

// longestStem is where stem gives up, and understates.
const longestStem = 64

// stem returns what moving v would save: the cost of the path up to the next fork or terminal.
func (f *forest) stem(v graph.Vertex) int64 {
	s := &f.sites[v]
	cost := s.up
	for hops := 0; hops < longestStem && s.parent != none && f.relay(s.parent); hops++ {
		s = &f.sites[s.parent]
		cost += s.up
	}
	return cost
}

// top returns v's highest ancestor and the hops to it.
func (f *forest) top(v graph.Vertex) (ancestor graph.Vertex, depth int32) {
	for f.sites[v].parent != none {
		v = f.sites[v].parent
		depth++
	}
	f.steps += int(depth)
	return v, depth
}

func (f *forest) isAncestor(ancestor, v graph.Vertex) bool {
	for v != none && v != ancestor {
		v = f.sites[v].parent
	}
	return v != none
}

// height returns the hops from v down to its deepest descendant, or any number above most
// once that is certain.
func (f *forest) height(v graph.Vertex, most int32) int32 {
	var height int32
	f.steps++
	for c := f.sites[v].child; c != none && height <= most; c = f.sites[c].next {
		height = max(height, 1+f.height(c, most-1))
	}
	return height
}

func (f *forest) copyParents(to graph.Parents) {
	for v := range to {
		to[v] = f.sites[v].parent
	}
}
