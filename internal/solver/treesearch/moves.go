package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// A move changes the tree around a key vertex, and reports whether every subtree is joined again.
// The threshold is the most that the tree may then cost, so a move can give up early.
type move func(s *searcher, v core.Vertex, threshold int64) bool

// try keeps a move, uncommitted, if the tree then costs at most threshold.
func (s *searcher) try(m move, v core.Vertex, threshold int64) bool {
	s.loose = s.loose[:0]
	if m(s, v, threshold) && s.cost <= threshold {
		return true
	}
	s.undo()
	return false
}

// pick returns a random key vertex other than the root.
func (s *searcher) pick() core.Vertex {
	v := s.terrain.Terminals[s.below(len(s.terrain.Terminals))]
	for range s.few() - 1 {
		above := s.keyAbove(v)
		if above == s.root {
			break
		}
		v = above
	}
	return v
}

// near returns a neighbour of v, most often a cheap one.
func (s *searcher) near(v core.Vertex) core.Vertex {
	first, end := s.terrain.In(v)
	if first == end {
		return v
	}
	reach := int32(8)
	for reach < end-first && s.oneIn(4) {
		reach *= 2
	}
	s.work += 2 * arcWork
	return s.arcs[int(first)+s.below(int(min(reach, end-first)))].Tail
}

// pathArea is about how many steps of a random walk lead as far as a key path.
func (s *searcher) pathArea() int {
	arcs := min(s.typical.arcs, 10)
	return arcs * arcs
}

// wander walks at random from v to the next vertex that hangs from another, or gives up with none.
func (s *searcher) wander(v core.Vertex) core.Vertex {
	for range 16 * s.pathArea() {
		if v = s.near(v); s.sites[v].parent != none {
			return v
		}
	}
	return none
}

// stride returns a random change of depth, on the scale of a key path.
func (s *searcher) stride() int64 {
	return 1 + whole(1.5*s.exponential()*s.share()*s.typical.length)
}

// allowance returns how far a move may overspend, in the hope that adoptions repay it.
func (s *searcher) allowance() int64 { return whole(s.exponential() * s.typical.cost) }

// cut removes the key path through v, and leaves what hung from it loose.
func (s *searcher) cut(v core.Vertex) {
	if s.sites[v].parent != none {
		v = s.keyBelow(v)
		s.move(v, none)
		s.loose = append(s.loose, v)
	}
}

// dissolve cuts v from its parent and from its children.
func (s *searcher) dissolve(v core.Vertex) {
	s.cut(v)
	for s.sites[v].child != none {
		s.cut(s.sites[v].child)
	}
}

// ask returns a request to join some subtrees, with a random effort.
func (s *searcher) ask(threshold int64, tops ...core.Vertex) request {
	r := request{pieces: len(tops), deepest: infinite, budget: threshold - s.cost, notBy: none}
	copy(r.tops[:], tops)
	r.reach = int32(s.effort * min(s.rarelyMany(), 16))
	r.turns = s.effort * s.rarelyMany() * min(s.typical.arcs, 32)
	return r
}

func (s *searcher) settle(r request) bool {
	joined := s.join(r)
	if joined {
		s.adopt()
	}
	return joined
}

// rejoin joins the loose subtrees in random order, so many at a time.
func (s *searcher) rejoin(together int, threshold int64) bool {
	shuffle(&s.dice, s.loose)
	for {
		for i, v := range s.loose {
			if s.sites[v].parent == none {
				s.loose[i] = s.strip(v)
			}
		}
		s.loose = slices.DeleteFunc(s.loose, func(v core.Vertex) bool { return s.sites[v].parent != none || !s.sites[v].used() })
		if len(s.loose) == 0 {
			return true
		}
		if !s.settle(s.ask(threshold, s.loose[:min(together, len(s.loose))]...)) {
			return false
		}
	}
}

// exchange replaces the key path above v by the cheapest.
func (s *searcher) exchange(v core.Vertex, threshold int64) bool {
	s.move(v, none)
	return s.settle(s.ask(threshold, v))
}

// divert replaces the key path above v by one that lacks one of its arcs.
func (s *searcher) divert(v core.Vertex, threshold int64) bool {
	s.move(v, none)
	r := s.ask(threshold, v)
	r.notBy = s.journal[s.below(len(s.journal))].arc
	return s.settle(r)
}

// refork cuts the key paths that meet above v, and joins their subtrees together. That moves a
// fork, removes it or makes one.
func (s *searcher) refork(v core.Vertex, threshold int64) bool {
	above := s.keyAbove(v)
	s.cut(v)
	if c := s.sites[above].child; c != none && (above == s.root || s.oneIn(2)) {
		for s.sites[c].next != none && s.oneIn(2) {
			c = s.sites[c].next
		}
		s.cut(c)
	} else {
		s.cut(above)
	}
	return s.rejoin(2, threshold)
}

// lift brings v nearer the root, for the sake of neighbours that may then hang from it.
func (s *searcher) lift(v core.Vertex, threshold int64) bool {
	depth, earliest := s.placed(v).depth, s.visits[v].earliest
	if depth == earliest {
		return false
	}
	s.move(v, none)
	r := s.ask(threshold+s.allowance(), v)
	r.deepest, r.turns = max(depth-s.stride(), earliest), 0
	return s.settle(r)
}

// sink joins v's subtree as if it were lower, and then joins anew what lies too deep.
func (s *searcher) sink(v core.Vertex, threshold int64) bool {
	s.move(v, none)
	r := s.ask(threshold, v)
	r.deepest, r.understated, r.turns = min(s.latest(v)+s.stride(), s.limit[v]), true, 0
	if !s.join(r) {
		return false
	}
	// The path may have left v a needless leaf, and pruned it.
	if s.sites[v].parent == none {
		return true
	}
	s.listTooDeep(v, s.few()-1)
	const most = 12
	if len(s.loose) > most {
		return false
	}
	for _, u := range s.loose {
		s.move(u, none)
	}
	return s.rejoin(1, threshold)
}

// listTooDeep adds to s.loose the descendants that v must lose to fit where it is. It spares the
// first so many generations where it can.
func (s *searcher) listTooDeep(v core.Vertex, spared int) {
	for c := s.sites[v].child; c != none; c = s.sites[c].next {
		if s.placed(c).depth <= s.latest(c) {
			continue
		}
		for c := c; ; c = s.sites[c].child {
			if fits := s.placed(c).depth <= s.limit[c]; !fits || !s.relay(c) {
				if fits && spared > 0 {
					s.listTooDeep(c, spared-1)
				} else {
					s.loose = append(s.loose, s.keyBelow(c))
				}
				break
			}
		}
	}
}

// insert puts a neighbour of v in its place, or above it.
func (s *searcher) insert(v core.Vertex, threshold int64) bool {
	u := s.near(v)
	for range s.below(s.pathArea()) {
		u = s.near(u)
	}
	deepest, replace := s.latest(v)-1, s.oneIn(2)
	if replace && s.limit != nil {
		deepest = s.placed(v).depth
	}
	if u == s.root || u == v || s.visits[u].earliest > deepest {
		return false
	}
	// Nothing may prune u before the loose subtrees have had their chance to hang from it.
	required := s.sites[u].required
	s.require(u, true)
	if replace {
		s.dissolve(v)
	} else {
		s.cut(v)
	}
	s.move(u, none)
	threshold += s.allowance()
	r := s.ask(threshold, u)
	r.deepest, r.turns = deepest, 0
	ok := s.settle(r) && s.rejoin(1, threshold)
	s.require(u, required)
	s.prune(u)
	return ok
}

// eliminate removes every key path at v.
func (s *searcher) eliminate(v core.Vertex, threshold int64) bool {
	s.dissolve(v)
	return s.rejoin(1, threshold)
}

// ruin cuts the key paths that a random walk from v meets, and joins their subtrees one by one.
func (s *searcher) ruin(v core.Vertex, threshold int64) bool {
	s.cutAround(v, 2+s.below(6))
	return s.rejoin(1, threshold)
}

// regroup cuts fewer, and joins them together.
func (s *searcher) regroup(v core.Vertex, threshold int64) bool {
	s.cutAround(v, 1+s.below(2))
	return s.rejoin(mostPieces, threshold)
}

func (s *searcher) cutAround(v core.Vertex, others int) {
	s.cut(v)
	for range others {
		if v = s.wander(v); v == none {
			return
		}
		if s.cut(v); s.oneIn(4) {
			s.dissolve(v)
		}
	}
}
