package treesearch

import (
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// label is a way to hang some of a request's subtrees from vertex.
type label struct {
	vertex core.Vertex
	// arc leads to the label below. Where it is none, the label is a start, or the meeting of
	// below and beside.
	arc, below, beside int32
	cost               int64
	// latest is the greatest depth of vertex that suits all that would hang from it.
	latest int64
	// credit is what the last vertex taken over saves by leaving its key path, and is already
	// off the cost. stem is the first vertex of that path.
	credit int64
	stem   core.Vertex
	// taken counts the vertices taken over.
	taken int32
	// earlier is the label settled before this one at the same vertex.
	earlier int32
	set     pieceSet
	// captive says that vertex is in a subtree of the request that is not in set.
	captive bool
}

// visit is what the search in hand knows about a vertex.
type visit struct {
	search uint32
	// last is the label settled last here. It is stale unless that label is at this vertex.
	last int32
	// A label is of use only if its latest is above settled. latest and cost describe the
	// cheapest that is queued.
	settled, latest, cost int64
	earliest              int64
}

// router is the scratch space of join.
type router struct {
	request
	labels []label
	// settled lists the labels that larger sets may meet, and plans the best arrival of each set.
	settled []int32
	plans   [1 << mostPieces]plan
	queue   minheap.Heap
	visits  []visit
	search  uint32
	// radius is the cost above which no label is of use. A second label at one vertex is kept
	// only if it gains more than grain in length.
	radius, grain int64
	// The search overlooks one arc in about every blinkGap, which varies the choice of paths.
	blinkGap, untilBlink int
	path, deserted       []core.Vertex
}

const (
	// Searches grow coarser in length with every so many labels, lest a long one keep dozens a
	// vertex. Those that lay trunks are few, and worth more care.
	labelsPerGrain, labelsPerTrunkGrain = 64, 4096
	// unsettled is in earlier while a label is queued.
	unsettled = -2
)

func (s *searcher) beginSearch(radius int64) {
	if s.search++; s.search == 0 {
		for v := range s.visits {
			s.visits[v].search = 0
		}
		s.search++
	}
	s.queue.Clear()
	s.radius, s.grain = radius, whole(3*s.share()*s.share()*s.typical.length)
	if s.limit == nil {
		s.grain = infinite
	} else if s.reach == everywhere {
		const finest = 1024
		s.grain = s.deepest / finest
	}
}

// route grows the queued labels against the arcs' direction, until it has their cheapest arrival
// at the tree. It is Dijkstra's search, with a label for each trade of cost against length.
func (s *searcher) route(set pieceSet) {
	every := labelsPerGrain
	if s.reach == everywhere {
		every = labelsPerTrunkGrain
	}
	for count := 1; s.queue.Len() > 0; count++ {
		at, cost := s.queue.Pop()
		if cost > s.radius {
			return
		}
		if count&(every-1) == 0 {
			if s.grain = min(s.grain+1+s.grain/8, infinite); s.stopped() {
				return
			}
		}
		l := &s.labels[at]
		v := &s.visits[l.vertex]
		if l.latest <= v.settled || cost >= v.cost && l.latest < v.latest {
			continue
		}
		if v.settled = l.latest + s.grain; set != s.everyPiece() {
			l.earlier, v.last = s.lastSettled(l.vertex), at
			s.settled = append(s.settled, at)
		}
		if l.captive {
			s.ascend(at)
		} else {
			s.extend(at)
		}
	}
}

func (s *searcher) lastSettled(v core.Vertex) int32 {
	if at := s.visits[v].last; int(at) < len(s.labels) && s.labels[at].vertex == v && s.labels[at].earlier != unsettled {
		return at
	}
	return none
}

// ascend takes a label up through another subtree of the request, whose arcs are paid for.
func (s *searcher) ascend(at int32) {
	l := s.labels[at]
	if site := &s.sites[l.vertex]; site.parent != none {
		l.vertex, l.arc, l.below, l.latest = site.parent, site.arc, at, min(l.latest-site.length, s.latest(site.parent))
		s.offer(&l)
	}
}

// mostTakeovers is how many of a vertex's nearest neighbours in the tree a path may take over.
const mostTakeovers = 12

// extend tries each arc into a label's vertex.
func (s *searcher) extend(at int32) {
	from := s.labels[at]
	first, end := s.terrain.In(from.vertex)
	i, takeovers := first, 0
	for ; i < end; i++ {
		a := &s.arcs[i]
		cost, latest := from.cost+a.Cost, from.latest
		if cost > s.radius {
			if s.guided {
				continue
			}
			break
		}
		if s.limit != nil {
			latest -= a.Length
		}
		v := &s.visits[a.Tail]
		if v.earliest > latest || v.search == s.search && latest <= v.settled || i == s.notBy || s.blink() {
			continue
		}
		l := from
		l.vertex, l.arc, l.below, l.cost, l.latest = a.Tail, i, at, cost, min(latest, s.limitOf(a.Tail))
		if !s.sites[a.Tail].used() {
			s.offer(&l)
		} else if s.enter(&l, takeovers < mostTakeovers || s.reach == everywhere) {
			takeovers++
		}
	}
	s.work += arcWork * int64(i-first+1)
}

// enter takes a label to a vertex that is in use, and reports whether it took the vertex over.
func (s *searcher) enter(l *label, mayTake bool) bool {
	to := s.placed(l.vertex)
	arrives := to.top == s.root && to.depth <= l.latest
	if piece := s.pieceOf(to.top); piece != 0 {
		if l.captive = piece&l.set == 0; l.captive || s.understated {
			l.latest = min(l.latest, s.latest(l.vertex))
		}
		if l.captive && (s.limit == nil || l.latest-to.depth >= s.latest(to.top)) {
			// That subtree takes this one at no loss of slack, so a dearer way is seldom of use.
			s.radius = min(s.radius, l.cost)
		}
		s.offer(l)
		return false
	}
	if !arrives && (!mayTake || l.taken >= s.reach) {
		return false
	}
	var saving int64
	var stem core.Vertex
	if !arrives || l.credit > 0 {
		if saving, stem = s.stem(l.vertex); stem == l.stem {
			// The key path is needed again, up from here.
			l.cost += min(saving, l.credit)
		}
	}
	if arrives {
		if l.cost <= s.radius {
			s.plans[l.set], s.radius = plan{cost: l.cost, label: l.below, arc: l.arc}, l.cost-1
		}
		return false
	}
	if to.top != s.root {
		l.latest = min(l.latest, s.latest(l.vertex))
	}
	l.cost, l.credit, l.stem, l.taken = l.cost-saving, saving, stem, l.taken+1
	s.offer(l)
	return true
}

// offer queues a label unless it is too deep, or another is as cheap and as short.
func (s *searcher) offer(l *label) {
	switch v := &s.visits[l.vertex]; {
	case l.latest < v.earliest:
		return
	case v.search != s.search:
		v.search, v.settled, v.latest, v.cost = s.search, -1, l.latest, l.cost
	case l.latest <= v.settled, l.latest <= v.latest && l.cost >= v.cost:
		return
	case l.cost <= v.cost:
		v.latest, v.cost = l.latest, l.cost
	}
	l.earlier = unsettled
	s.queue.Push(int32(len(s.labels)), l.cost)
	s.labels = append(s.labels, *l)
	s.work += labelWork
}

func (s *searcher) blink() bool {
	if s.untilBlink--; s.untilBlink > 0 || s.blinkGap == 0 {
		return false
	}
	s.untilBlink = 1 + s.below(2*s.blinkGap)
	return true
}
