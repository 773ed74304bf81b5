package treesearch

import (
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

const unlimited = math.MaxInt64 / 4

// label is a path from a loose subtree up to vertex.
type label struct {
	vertex core.Vertex
	// latest is the greatest depth of vertex that suits the path and all that hangs from it.
	latest int64
	below  int32
	// arc leads to the label below. credit is what vertex saves by leaving its parent.
	arc    int32
	credit int64
}

// visit is what one search knows about a vertex.
type visit struct {
	search uint32
	// settled is the greatest latest of a label taken from the queue; latest and cost describe
	// the cheapest label put there.
	settled, latest int64
	cost            int64
}

// pathFinder is the scratch space of join.
type pathFinder struct {
	labels []label
	queue  minheap.Heap
	visits []visit
	search uint32
}

// request says how a loose subtree is to be joined.
type request struct {
	vertex core.Vertex
	// latest is the greatest depth to give vertex.
	latest int64
	// understated says that the subtree is higher than that, and will be trimmed.
	understated bool
	// budget is the most that the path may cost.
	budget int64
	// notBy is an arc that vertex must not take.
	notBy int32
}

// arrival is the end of the best path so far.
type arrival struct {
	label int32
	arc   int32
	cost  int64
}

// join hangs a loose subtree from the tree by a cheapest path that respects the hop limit, and
// reports whether there is one. The path may take over vertices that are in use: it lifts those
// that are too deep, and turns loose subtrees upside down. It leaves the path in s.path.
func (s *Searcher) join(r request) bool {
	if s.search++; s.search == 0 {
		clear(s.visits)
		s.search++
	}
	s.labels = s.labels[:0]
	s.queue.Clear()
	s.offer(label{vertex: r.vertex, latest: r.latest, below: -1}, 0)
	best := arrival{arc: none, cost: r.budget + 1}
	for end := s.steps + s.patience; s.queue.Len() > 0 && s.steps < end; s.steps++ {
		at, cost := s.queue.Pop()
		if cost >= best.cost {
			break
		}
		if l := s.labels[at]; l.latest > s.visits[l.vertex].settled {
			s.visits[l.vertex].settled = l.latest
			s.extend(at, cost, r, &best)
		}
	}
	if best.arc == none {
		return false
	}

	s.path, s.deserted = s.path[:0], s.deserted[:0]
	for at, arc := best.label, best.arc; at >= 0; {
		l := s.labels[at]
		s.path, s.deserted = append(s.path, l.vertex), append(s.deserted, s.sites[l.vertex].parent)
		s.hang(l.vertex, arc)
		at, arc = l.below, l.arc
	}
	for _, v := range s.deserted {
		s.prune(v)
	}
	return true
}

// extend tries each edge up from a label.
func (s *Searcher) extend(at int32, cost int64, r request, best *arrival) {
	from := s.labels[at]
	for i, end := s.problem.In(from.vertex); i < end; i++ {
		a := &s.arcs[i]
		s.steps++
		total := cost + max(a.Cost-from.credit, 0)
		if total >= best.cost {
			return
		}
		to, room := &s.sites[a.Tail], from.latest-s.length(a)
		if to.earliest > room || a.Tail == s.banned || i == r.notBy || s.blink() {
			continue
		}
		l := label{vertex: a.Tail, latest: min(room, to.limit), below: at, arc: i}
		if to.used() {
			top, depth := s.top(a.Tail)
			if top == s.root && depth <= room {
				*best = arrival{label: at, arc: i, cost: total}
				return
			}
			if top != s.root && (top != r.vertex || r.understated) {
				l.latest = min(l.latest, s.latest(a.Tail, to.earliest))
			}
			if to.parent == from.vertex && to.up == a.Cost {
				// The edge is only turned round.
				total, l.credit = cost, from.credit
			} else {
				l.credit = s.stem(a.Tail)
			}
		}
		if l.latest >= to.earliest {
			s.offer(l, total)
		}
	}
}

// offer queues a label unless another is as cheap and as low.
func (s *Searcher) offer(l label, cost int64) {
	switch v := &s.visits[l.vertex]; {
	case v.search != s.search:
		*v = visit{search: s.search, settled: -1, latest: l.latest, cost: cost}
	case l.latest <= v.settled, l.latest <= v.latest && cost >= v.cost:
		return
	case cost <= v.cost:
		v.latest, v.cost = l.latest, cost
	}
	s.queue.Push(int32(len(s.labels)), cost)
	s.labels = append(s.labels, l)
}

// blink overlooks an edge now and then, which varies the choice among equal paths.
func (s *Searcher) blink() bool {
	if s.untilBlink--; s.untilBlink > 0 {
		return false
	}
	s.untilBlink = 1 + s.random.IntN(2*meanBlinkGap)
	return true
}

const meanBlinkGap = 24
