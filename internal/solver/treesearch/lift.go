package treesearch

import "github.com/steiner-operator/steiner/internal/solver/core"

// farTooDeep reports whether the tree is more than twice as deep as a shallow limit allows. Little
// of it would then survive lifting.
func (s *searcher) farTooDeep() bool {
	v := s.mostOverdue()
	return v != none && s.limit[v] <= mostLevels && s.placed(v).depth > 2*s.limit[v]
}

// fit brings the tree within the limits, in one of many ways.
func (s *searcher) fit() bool {
	const mostSpared = 0.3
	if s.farTooDeep() {
		return s.insertTerminals(s.share())
	}
	return s.liftAll(mostSpared * s.share())
}

// mostOverdue returns the vertex that is farthest beyond its limit, or none.
func (s *searcher) mostOverdue() core.Vertex {
	v := s.root
	if s.latest(v) >= 0 {
		return none
	}
	for s.latest(v) < s.limit[v] {
		c := s.sites[v].child
		for s.latest(c)-s.sites[c].length > s.latest(v) {
			c = s.sites[c].next
		}
		v = c
		s.work += stepWork
	}
	return v
}

// liftAll lifts vertices until none is beyond its limit. Each is left a random share of its slack,
// up to spared. The worst goes first, as its shortcuts serve many of the others.
func (s *searcher) liftAll(spared float64) bool {
	for v := s.mostOverdue(); v != none; v = s.mostOverdue() {
		if !s.demand(v, spared*s.share()) {
			return false
		}
	}
	return true
}

// demand joins or lifts a vertex at any cost, and leaves it a share of the slack between its least
// depth and its limit. Depths only fall. It fails only if there is no way, or time is up.
func (s *searcher) demand(v core.Vertex, spared float64) bool {
	slack := s.limitOf(v) - s.visits[v].earliest
	if slack < 0 || s.stopped() {
		return false
	}
	s.blinkGap = 0
	ok := s.settle(request{
		tops: [mostPieces]core.Vertex{v}, pieces: 1, deepest: s.limitOf(v) - min(whole(spared*float64(slack)+0.5), slack),
		understated: true, budget: infinite - 1, notBy: none, reach: everywhere,
	})
	s.commit()
	return ok
}
