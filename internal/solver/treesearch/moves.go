package treesearch

import "github.com/steiner-operator/steiner/internal/network/graph"

// try makes one random move and keeps it if the tree then costs at most threshold. Drawing the
// threshold first lets a move give up as soon as it is too dear.
func (s *Searcher) try(threshold int64) bool {
	s.loose, s.banned = s.loose[:0], none
	v := s.pick()
	var ok bool
	switch kind := s.random.IntN(16); {
	case kind < 3:
		ok = s.exchange(v, threshold)
	case kind < 5:
		ok = s.sink(v, threshold)
	case kind < 8:
		ok = s.lift(v)
	case kind < 11:
		ok = s.insert(v)
	case kind < 13:
		s.dissolve(v)
		ok = true
	default:
		ok = s.ruin(v)
	}
	if ok && s.rejoin(threshold) && s.cost <= threshold {
		return true
	}
	s.undo()
	return false
}

// pick returns a random vertex of the tree other than the root.
func (s *Searcher) pick() graph.Vertex {
	v := s.terminals[s.random.IntN(len(s.terminals))]
	for s.sites[v].parent != s.root && s.oneIn(2) {
		v = s.sites[v].parent
	}
	return v
}

func (s *Searcher) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// few returns 1, 2, 3 and so on, each half as often as the one before.
func (s *Searcher) few() int32 {
	n := int32(1)
	for s.oneIn(2) {
		n++
	}
	return n
}

// near returns a neighbour of v, most often a cheap one.
func (s *Searcher) near(v graph.Vertex) graph.Vertex {
	neighbours := s.adjacency[v]
	const usual = 8
	reach := usual
	for reach < len(neighbours) && s.oneIn(4) {
		reach *= 2
	}
	return neighbours[s.random.IntN(min(reach, len(neighbours)))].To
}

// cut makes v's subtree loose.
func (s *Searcher) cut(v graph.Vertex) {
	if s.sites[v].parent != none {
		s.move(v, none, 0)
		s.loose = append(s.loose, v)
	}
}

// strip removes the relays from the top of a loose subtree, and returns its new top.
func (s *Searcher) strip(v graph.Vertex) graph.Vertex {
	for s.relay(v) {
		v = s.sites[v].child
		s.hang(v, none, 0)
	}
	return v
}

// exchange replaces the path above v by another.
func (s *Searcher) exchange(v graph.Vertex, threshold int64) bool {
	s.move(v, none, 0)
	r := request{vertex: s.strip(v), notUnder: s.journal[0].parent}
	if r.vertex != v {
		s.banned = v
	}
	r.height, r.budget = s.height(r.vertex, s.limit), threshold-s.cost
	return s.settle(r)
}

// sink joins v's subtree as if it were lower, and cuts off what then lies too deep.
func (s *Searcher) sink(v graph.Vertex, threshold int64) bool {
	s.move(v, none, 0)
	v = s.strip(v)
	height := max(s.height(v, s.limit)-s.few(), 0)
	if !s.join(request{vertex: v, height: height, understated: true, budget: threshold - s.cost, notUnder: none}) {
		return false
	}
	// The path may have left v a needless leaf, and pruned it.
	if top, depth := s.top(v); top == s.root {
		s.trim(v, s.limit-depth, s.few()-1)
	}
	return true
}

// trim cuts descendants loose until v's height is within room. It spares the first so many
// generations where it can.
func (s *Searcher) trim(v graph.Vertex, room, spared int32) {
	for c := s.sites[v].child; c != none; {
		next := s.sites[c].next
		switch {
		case room > 0 && s.height(c, room-1) < room:
		case room > 0 && spared > 0:
			s.trim(c, room-1, spared-1)
		default:
			s.cut(c)
		}
		c = next
	}
}

// lift brings v nearer the root at any price, for the sake of neighbours that may then hang from it.
func (s *Searcher) lift(v graph.Vertex) bool {
	_, depth := s.top(v)
	if depth == s.sites[v].hops {
		return false
	}
	depth = max(depth-s.few(), s.sites[v].hops)
	s.move(v, none, 0)
	return s.settle(request{vertex: v, height: s.limit - depth, budget: unlimited, notUnder: none})
}

// insert puts a neighbour of v in its place, or above it.
func (s *Searcher) insert(v graph.Vertex) bool {
	u := s.near(v)
	_, depth := s.top(v)
	height := s.height(v, s.limit) + 1
	replace := s.oneIn(2)
	if replace {
		height = s.limit - depth
	}
	if u == s.root || s.sites[u].hops+height > s.limit {
		return false
	}
	if s.sites[u].used() {
		height = max(height, s.height(u, s.limit))
	}
	if replace {
		s.dissolve(v)
	} else {
		s.cut(v)
	}
	s.move(u, none, 0)
	// Nothing may prune u before the loose subtrees have had their chance to hang from it.
	required := s.sites[u].required
	s.sites[u].required = true
	ok := s.settle(request{vertex: u, height: height, budget: unlimited, notUnder: none}) && s.rejoin(unlimited)
	s.sites[u].required = required
	s.prune(u)
	return ok
}

// dissolve cuts v from its parent and from its children.
func (s *Searcher) dissolve(v graph.Vertex) {
	s.cut(v)
	for s.sites[v].child != none {
		s.cut(s.sites[v].child)
	}
	if !s.sites[v].required && s.oneIn(2) {
		s.banned = v
	}
}

// ruin cuts several vertices along a random walk from v.
func (s *Searcher) ruin(v graph.Vertex) bool {
	s.cut(v)
	for range 2 + s.random.IntN(8) {
		if v = s.near(v); v != s.root && s.sites[v].child != none && s.oneIn(4) {
			s.dissolve(v)
		} else {
			s.cut(v)
		}
	}
	s.banned = none
	return len(s.loose) > 1
}

// rejoin joins the loose subtrees in random order.
func (s *Searcher) rejoin(threshold int64) bool {
	for len(s.loose) > 0 {
		at, last := s.random.IntN(len(s.loose)), len(s.loose)-1
		v := s.loose[at]
		s.loose[at], s.loose = s.loose[last], s.loose[:last]
		if site := &s.sites[v]; site.parent != none || !site.used() {
			continue
		}
		v = s.strip(v)
		if !s.join(request{vertex: v, height: s.height(v, s.limit), budget: threshold - s.cost, notUnder: none}) {
			return false
		}
		if len(s.path) > 1 {
			s.adoptAlongPath()
		}
	}
	return true
}

// adoptAlongPath lets each neighbour of the last path hang from it, where that is cheaper and
// keeps the hop limit.
func (s *Searcher) adoptAlongPath() {
	for _, v := range s.path {
		const unknown = -2
		room := int32(unknown)
		for _, next := range s.adjacency[v] {
			to := &s.sites[next.To]
			if to.parent == none || to.parent == v || next.To == s.sites[v].parent || next.Cost >= to.up && next.Cost >= s.stem(next.To) {
				continue
			}
			// Finding the depth takes a climb, which most vertices are spared.
			if room == unknown {
				top, depth := s.top(v)
				if room = s.limit - depth - 1; top != s.root || room < 0 {
					break
				}
			}
			if !s.isAncestor(next.To, v) && s.height(next.To, room) <= room {
				s.move(next.To, v, next.Cost)
			}
		}
	}
	for _, v := range s.path {
		s.prune(v)
	}
}

// settle joins a subtree and lets its new neighbours adopt the path.
func (s *Searcher) settle(r request) bool {
	joined := s.join(r)
	if joined {
		s.adoptAlongPath()
	}
	return joined
}
