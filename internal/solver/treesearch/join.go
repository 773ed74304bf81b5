package treesearch

import (
	"math"
	"math/bits"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// mostPieces is how many subtrees one request may join. The work doubles with each.
const mostPieces = 3

// pieceSet has a bit for each of a request's subtrees.
type pieceSet uint8

// everywhere is the reach of a request that must not fail.
const everywhere = math.MaxInt32

// request says how some loose subtrees are to be joined.
type request struct {
	tops   [mostPieces]core.Vertex
	pieces int
	// deepest is the greatest depth to give the first top. If understated, it replaces what the
	// subtree needs, and the caller will mend what then lies too deep.
	deepest     int64
	understated bool
	// budget is the most that the paths may cost.
	budget int64
	// notBy is an arc to do without.
	notBy int32
	// reach is how many vertices in use a path may take over, and turns from how many vertices
	// besides its top a subtree may be hung.
	reach int32
	turns int
}

func (r *request) everyPiece() pieceSet { return 1<<r.pieces - 1 }

func (r *request) pieceOf(top core.Vertex) pieceSet {
	for i, v := range r.tops[:r.pieces] {
		if v == top {
			return 1 << i
		}
	}
	return 0
}

// plan is the cheapest way found to join a set of subtrees: by an arc from the tree to a label, or
// else as two sets apart.
type plan struct {
	cost       int64
	label, arc int32
	part       pieceSet
	// The set's settled labels are those from first to end.
	first, end int
}

// join hangs loose subtrees from the tree within the limits, and reports whether it could. This is
// Dreyfus and Wagner's recursion over sets of subtrees, so paths share their upper parts where that
// pays. A path may take over vertices that are in use, and so lift those that are too deep. join
// leaves the vertices that it moved in s.path.
func (s *searcher) join(r request) bool {
	s.request, s.labels, s.settled = r, s.labels[:0], s.settled[:0]
	for set := pieceSet(1); set <= r.everyPiece(); set++ {
		best := plan{cost: infinite}
		for part := (set - 1) & set; part > set/2; part = (part - 1) & set {
			if a, b := s.plans[part].cost, s.plans[set^part].cost; max(a, b) < infinite && a+b < best.cost {
				best = plan{cost: a + b, part: part}
			}
		}
		s.plans[set] = best
		s.beginSearch(min(best.cost-1, r.budget))
		if set&(set-1) == 0 {
			s.start(set)
		}
		for part := (set - 1) & set; part > set/2; part = (part - 1) & set {
			s.meet(part, set^part)
		}
		first := len(s.settled)
		s.route(set)
		s.plans[set].first, s.plans[set].end = first, len(s.settled)
	}
	if cost := s.plans[r.everyPiece()].cost; cost > r.budget || cost == infinite {
		return false
	}
	s.path, s.deserted = s.path[:0], s.deserted[:0]
	s.carryOut(r.everyPiece())
	for _, v := range s.deserted {
		s.prune(v)
	}
	return true
}

// start queues a subtree's top, and the vertices nearest below it with the subtree turned round
// to hang from them.
func (s *searcher) start(piece pieceSet) {
	top := s.tops[bits.TrailingZeros8(uint8(piece))]
	l := label{vertex: top, arc: none, below: none, beside: none, latest: s.latest(top), stem: none, set: piece}
	if piece == 1 {
		if l.latest = min(l.latest, s.deepest); s.understated {
			l.latest = s.deepest
		}
	}
	first := len(s.labels)
	if s.offer(&l); len(s.labels) == first || s.turns == 0 {
		return
	}
	// Until the search begins, a turned label's credit holds the latest that suits all but its
	// vertex's own descendants.
	s.labels[first].credit = s.limitOf(top)
	for at := first; at < len(s.labels) && len(s.labels)-first <= s.turns; at++ {
		s.turn(int32(at))
	}
	for at := first; at < len(s.labels); at++ {
		s.labels[at].credit = 0
	}
}

// turn queues each child of a label's vertex as the vertex's new parent.
func (s *searcher) turn(at int32) {
	from := s.labels[at]
	least, second := from.credit, from.credit
	for c := s.sites[from.vertex].child; c != none && s.limit != nil; c = s.sites[c].next {
		latest := s.latest(c) - s.sites[c].length
		least, second = min(least, latest), min(second, max(least, latest))
	}
	for c := s.sites[from.vertex].child; c != none; c = s.sites[c].next {
		l := from
		if l.vertex, l.below, l.arc = c, at, s.terrain.twin(s.sites[c].arc); l.arc == none {
			continue
		}
		if l.cost += s.arcs[l.arc].Cost - s.sites[c].up; s.limit != nil {
			others := least
			if s.latest(c)-s.sites[c].length == least {
				others = second
			}
			l.credit = min(others-s.arcs[l.arc].Length, s.limit[c])
			l.latest = min(l.credit, s.latest(c))
		}
		s.offer(&l)
	}
}

// meet queues the labels at which the paths of two sets become one.
func (s *searcher) meet(one, other pieceSet) {
	if a, b := &s.plans[one], &s.plans[other]; a.end-a.first > b.end-b.first {
		one, other = other, one
	}
	for _, at := range s.settled[s.plans[one].first:s.plans[one].end] {
		for with := s.visits[s.labels[at].vertex].last; with != none; with = s.labels[with].earlier {
			s.work += stepWork
			a, b := &s.labels[at], &s.labels[with]
			if b.set != other || a.cost+b.cost > s.radius {
				continue
			}
			l := label{
				vertex: a.vertex, arc: none, below: at, beside: with, cost: a.cost + b.cost, latest: min(a.latest, b.latest),
				stem: none, taken: max(a.taken, b.taken), set: one | other, captive: a.captive && b.captive,
			}
			if a.stem == b.stem {
				// Both were credited with one key path.
				l.cost += min(a.credit, b.credit)
			}
			if a.credit < b.credit {
				a = b
			}
			l.credit, l.stem = a.credit, a.stem
			s.offer(&l)
		}
	}
}

func (s *searcher) carryOut(set pieceSet) {
	if p := s.plans[set]; p.part != 0 {
		s.carryOut(p.part)
		s.carryOut(set ^ p.part)
	} else {
		s.lay(p.label, p.arc)
	}
}

// lay builds a label's paths from the top down. A vertex that is already as near the root stays
// where it is, so no depth exceeds the plan's and no cycle closes.
func (s *searcher) lay(at, arc int32) {
	for at != none {
		l := &s.labels[at]
		if arc != none {
			a := &s.arcs[arc]
			depth := s.placed(a.Tail).depth + s.length(a)
			if site := s.placed(l.vertex); site.top != s.root || site.depth > depth {
				s.path, s.deserted = append(s.path, l.vertex), append(s.deserted, site.parent)
				s.hang(l.vertex, arc)
			} else {
				s.deserted = append(s.deserted, a.Tail)
			}
		}
		if l.arc == none && l.below != none {
			s.lay(l.beside, none)
		}
		at, arc = l.below, l.arc
	}
}
