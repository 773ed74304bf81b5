package treesearch

import "github.com/steiner-operator/steiner/internal/solver/core"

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
func (s *Searcher) pick() core.Vertex {
	v := s.terminals[s.random.IntN(len(s.terminals))]
	for s.sites[v].parent != s.root && s.oneIn(2) {
		v = s.sites[v].parent
	}
	return v
}

func (s *Searcher) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// few returns 1, 2, 3 and so on, each half as often as the one before.
func (s *Searcher) few() int64 {
	n := int64(1)
	for s.oneIn(2) {
		n++
	}
	return n
}

// near returns a neighbour of v, most often a cheap one.
func (s *Searcher) near(v core.Vertex) core.Vertex {
	first, end := s.problem.In(v)
	neighbours := s.arcs[first:end]
	if first == end {
		return v
	}
	const usual = 8
	reach := usual
	for reach < len(neighbours) && s.oneIn(4) {
		reach *= 2
	}
	return neighbours[s.random.IntN(min(reach, len(neighbours)))].Tail
}

// cut makes v's subtree loose.
func (s *Searcher) cut(v core.Vertex) {
	if s.sites[v].parent != none {
		s.move(v, none)
		s.loose = append(s.loose, v)
	}
}

// strip removes the relays from the top of a loose subtree, and returns its new top.
func (s *Searcher) strip(v core.Vertex) core.Vertex {
	for s.relay(v) {
		v = s.sites[v].child
		s.hang(v, none)
	}
	return v
}

// exchange replaces the path above v by another.
func (s *Searcher) exchange(v core.Vertex, threshold int64) bool {
	former := s.sites[v].arc
	s.move(v, none)
	r := request{vertex: s.strip(v), notBy: former}
	if r.vertex != v {
		s.banned = v
	}
	r.latest, r.budget = s.latest(r.vertex, 0), threshold-s.cost
	return s.settle(r)
}

// sink joins v's subtree as if it were lower, and cuts off what then lies too deep.
func (s *Searcher) sink(v core.Vertex, threshold int64) bool {
	s.move(v, none)
	v = s.strip(v)
	latest := min(s.latest(v, 0)+s.few()*s.stride, s.sites[v].limit)
	if !s.join(request{vertex: v, latest: latest, understated: true, budget: threshold - s.cost, notBy: none}) {
		return false
	}
	// The path may have left v a needless leaf, and pruned it.
	if top, depth := s.top(v); top == s.root {
		s.trim(v, depth, s.few()-1)
	}
	return true
}

// trim cuts descendants loose until v fits at that depth. It spares the first so many
// generations where it can.
func (s *Searcher) trim(v core.Vertex, depth, spared int64) {
	for c := s.sites[v].child; c != none; {
		next, below := s.sites[c].next, depth+s.sites[c].length
		switch {
		case s.latest(c, below) >= below:
		case below <= s.sites[c].limit && spared > 0:
			s.trim(c, below, spared-1)
		default:
			s.cut(c)
		}
		c = next
	}
}

// lift brings v nearer the root at any price, for the sake of neighbours that may then hang from it.
func (s *Searcher) lift(v core.Vertex) bool {
	_, depth := s.top(v)
	if depth == s.sites[v].earliest {
		return false
	}
	depth = max(depth-s.few()*s.stride, s.sites[v].earliest)
	s.move(v, none)
	return s.settle(request{vertex: v, latest: depth, budget: unlimited, notBy: none})
}

// insert puts a neighbour of v in its place, or above it.
func (s *Searcher) insert(v core.Vertex) bool {
	u := s.near(v)
	_, depth := s.top(v)
	latest := s.latest(v, 0) - s.stride
	replace := s.oneIn(2)
	if replace {
		latest = depth
	}
	if latest = min(latest, s.latest(u, 0)); u == s.root || s.sites[u].earliest > latest {
		return false
	}
	if replace {
		s.dissolve(v)
	} else {
		s.cut(v)
	}
	s.move(u, none)
	// Nothing may prune u before the loose subtrees have had their chance to hang from it.
	required := s.sites[u].required
	s.sites[u].required = true
	ok := s.settle(request{vertex: u, latest: latest, budget: unlimited, notBy: none}) && s.rejoin(unlimited)
	s.sites[u].required = required
	s.prune(u)
	return ok
}

// dissolve cuts v from its parent and from its children.
func (s *Searcher) dissolve(v core.Vertex) {
	s.cut(v)
	for s.sites[v].child != none {
		s.cut(s.sites[v].child)
	}
	if !s.sites[v].required && s.oneIn(2) {
		s.banned = v
	}
}

// ruin cuts several vertices along a random walk from v.
func (s *Searcher) ruin(v core.Vertex) bool {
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
		if !s.join(request{vertex: v, latest: s.latest(v, 0), budget: threshold - s.cost, notBy: none}) {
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
		depth := int64(-1)
		for _, i := range s.problem.Out(v) {
			a := &s.arcs[i]
			to := &s.sites[a.Head]
			if to.parent == none || to.arc == i || a.Head == s.sites[v].parent || a.Cost >= to.up && a.Cost >= s.stem(a.Head) {
				continue
			}
			// Finding the depth takes a climb, which most vertices are spared.
			if depth < 0 {
				var top core.Vertex
				if top, depth = s.top(v); top != s.root {
					break
				}
			}
			if below := depth + s.length(a); !s.isAncestor(a.Head, v) && s.latest(a.Head, below) >= below {
				s.move(a.Head, i)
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
