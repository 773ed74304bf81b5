package treesearch

import (
	"math"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

const unlimited = math.MaxInt64 / 4

// label is a path from a loose subtree up to vertex.
type label struct {
	vertex graph.Vertex
	// height is how far the path and all that hangs from it reach below vertex.
	height int32
	below  int32
	// edge is the cost of the edge to the label below. credit is what vertex saves by leaving its parent.
	edge, credit int64
}

// visit is what one search knows about a vertex.
type visit struct {
	search uint32
	// settled is the least height of a label taken from the queue; height and cost describe
	// the cheapest label put there.
	settled, height int32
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
	vertex graph.Vertex
	// height is the room to leave below vertex.
	height int32
	// understated says that the subtree is higher than that, and will be trimmed.
	understated bool
	// budget is the most that the path may cost.
	budget int64
	// notUnder is a parent that vertex must not take.
	notUnder graph.Vertex
}

// arrival is the end of the best path so far.
type arrival struct {
	label      int32
	parent     graph.Vertex
	edge, cost int64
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
	s.offer(label{vertex: r.vertex, height: r.height, below: -1}, 0)
	best := arrival{parent: none, cost: r.budget + 1}
	for s.steps = 0; s.queue.Len() > 0 && s.steps < s.patience; s.steps++ {
		at, cost := s.queue.Pop()
		if cost >= best.cost {
			break
		}
		if l := s.labels[at]; l.height < s.visits[l.vertex].settled {
			s.visits[l.vertex].settled = l.height
			s.extend(at, cost, r, &best)
		}
	}
	if best.parent == none {
		return false
	}

	s.path, s.deserted = s.path[:0], s.deserted[:0]
	for at, parent, edge := best.label, best.parent, best.edge; at >= 0; {
		l := s.labels[at]
		s.path, s.deserted = append(s.path, l.vertex), append(s.deserted, s.sites[l.vertex].parent)
		s.hang(l.vertex, parent, edge)
		at, parent, edge = l.below, l.vertex, l.edge
	}
	for _, v := range s.deserted {
		s.prune(v)
	}
	return true
}

// extend tries each edge up from a label.
func (s *Searcher) extend(at int32, cost int64, r request, best *arrival) {
	from := s.labels[at]
	// The deepest that the next vertex may be.
	room := s.limit - from.height - 1
	for _, next := range s.adjacency[from.vertex] {
		total := cost + max(next.Cost-from.credit, 0)
		if total >= best.cost {
			return
		}
		to := &s.sites[next.To]
		if to.hops > room || next.To == s.banned || at == 0 && next.To == r.notUnder || s.blink() {
			continue
		}
		l := label{vertex: next.To, height: from.height + 1, below: at, edge: next.Cost}
		if to.used() {
			top, depth := s.top(next.To)
			if top == s.root && depth <= room {
				*best = arrival{label: at, parent: next.To, edge: next.Cost, cost: total}
				return
			}
			if top != s.root && (top != r.vertex || r.understated) {
				l.height = max(l.height, s.height(next.To, s.limit-to.hops))
			}
			if to.parent == from.vertex {
				// The edge is only turned round.
				total, l.credit = cost, from.credit
			} else {
				l.credit = s.stem(next.To)
			}
		}
		if l.height+to.hops <= s.limit {
			s.offer(l, total)
		}
	}
}

// offer queues a label unless another is as cheap and as low.
func (s *Searcher) offer(l label, cost int64) {
	switch v := &s.visits[l.vertex]; {
	case v.search != s.search:
		*v = visit{search: s.search, settled: math.MaxInt32, height: l.height, cost: cost}
	case l.height >= v.settled, l.height >= v.height && cost >= v.cost:
		return
	case cost <= v.cost:
		v.height, v.cost = l.height, cost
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
