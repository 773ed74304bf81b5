package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// cross returns a tree that is no dearer than either of two.
func (s *searcher) cross(one, other core.Tree) core.Tree {
	if s.terrain.Cost(other) < s.terrain.Cost(one) {
		one, other = other, one
	}
	return s.borrowed(one, other)
}

func (s *searcher) borrowed(tree, from core.Tree) core.Tree {
	if s.stopped() {
		return tree
	}
	s.load(tree)
	s.borrow(from)
	return s.tree()
}

// borrow changes the tree to agree with another in each separate place where that one is cheaper.
// On a large graph an anneal gains in some places and loses in others, and this keeps the gains.
func (s *searcher) borrow(other core.Tree) {
	theirs := slices.Repeat([]int32{none}, len(s.sites))
	for _, a := range other {
		theirs[s.arcs[a].Head] = a
	}
	places := s.differences(theirs)
	// One place may give the slack that an earlier one lacked.
	for range 2 {
		places = slices.DeleteFunc(places, func(place []core.Vertex) bool {
			var change int64
			for _, v := range place {
				if change -= s.sites[v].up; theirs[v] != none {
					change += s.arcs[theirs[v]].Cost
				}
			}
			if change >= 0 || s.stopped() {
				return true
			}
			done := s.rehang(place, theirs)
			if !done {
				s.undo()
			}
			s.commit()
			return done
		})
	}
}

// differences groups the vertices whose arcs are not the given ones. Two are in one group if
// either hangs from the other in either tree.
func (s *searcher) differences(theirs []int32) [][]core.Vertex {
	differs := func(v core.Vertex) bool { return theirs[v] != s.sites[v].arc }
	leader := make([]core.Vertex, len(s.sites))
	for v := range leader {
		leader[v] = core.Vertex(v)
	}
	find := func(v core.Vertex) core.Vertex {
		for ; leader[v] != v; v = leader[v] {
			leader[v] = leader[leader[v]]
		}
		return v
	}
	var differing []core.Vertex
	for v := range core.Vertex(len(s.sites)) {
		if !differs(v) {
			continue
		}
		differing = append(differing, v)
		for _, a := range [...]int32{theirs[v], s.sites[v].arc} {
			if a != none && differs(s.arcs[a].Tail) {
				leader[find(v)] = find(s.arcs[a].Tail)
			}
		}
	}
	s.work += 4 * stepWork * int64(len(s.sites))
	groups := core.NewIndex(len(leader), len(differing), func(i int) int32 { return find(differing[i]) })
	for i, at := range groups.Items {
		groups.Items[i] = differing[at]
	}
	var places [][]core.Vertex
	for _, v := range differing {
		if leader[v] == v {
			places = append(places, groups.Of(v))
		}
	}
	return places
}

// rehang gives some vertices other arcs, and reports whether the tree is still valid.
func (s *searcher) rehang(place []core.Vertex, arcs []int32) bool {
	for _, v := range place {
		s.hang(v, none)
	}
	for _, v := range place {
		if arcs[v] == none {
			continue
		}
		if s.placed(s.arcs[arcs[v]].Tail).top == v {
			return false
		}
		s.hang(v, arcs[v])
	}
	for _, v := range place {
		if s.sites[v].used() && s.placed(v).top != s.root {
			return false
		}
	}
	return s.latest(s.root) >= 0
}
