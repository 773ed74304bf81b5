package subsets

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// growth is the room in which one subset's labels are found.
type growth struct {
	credit
	candidates []candidate
	queue      minheap.Heap
	// ties is how many keys the queue has for each cost, to take later labels first.
	ties, horizon int64
	// hopeful counts the candidates in the queue that are so.
	hopeful int
	// cheapest is the best candidate at each node, if it is of this subset and that node.
	cheapest []int32
	// taken lists the candidates that none beat, by cost. covered is their greatest latest, or -1.
	taken   []int32
	covered []int64
	separator
}

// candidate is a label that may yet be beaten. One that is not hopeful is in no optimal tree, but
// without a limit it still serves to separate others.
type candidate struct {
	label
	node, number int32
	hopeful      bool
}

func newGrowth(d *potentials, threshold int64) growth {
	n := d.Vertices()
	g := growth{cheapest: make([]int32, d.nodes()), covered: slices.Repeat([]int64{-1}, n), horizon: slices.Max(d.latest)}
	g.ties = max(1, min(g.horizon+1, core.Infinite/(threshold+1)))
	if d.Limit == nil {
		g.separator = newSeparator(d.layers)
	}
	return g
}

func (s *pass) begin(set uint64) {
	s.work += 1000 + s.reckon(set, &s.credit)
	s.candidates, s.taken, s.hopeful = s.candidates[:0], s.taken[:0], 0
	s.queue.Clear()
}

// propose queues a label unless one is known to beat it.
func (s *pass) propose(l label, hopeful bool) {
	s.work += 15
	if l.latest <= s.covered[l.vertex] || l.cost > s.threshold {
		return
	}
	node, number := s.node(l.vertex, l.latest), int32(len(s.candidates))
	if i := s.cheapest[node]; i < number && s.candidates[i].node == node && s.candidates[i].cost <= l.cost {
		if s.candidates[i].latest >= l.latest {
			return
		}
	} else {
		s.cheapest[node] = number
	}
	if hopeful = hopeful && s.promising(&l, node, &s.credit); hopeful {
		s.hopeful++
	} else if s.Limit != nil {
		return
	}
	if int64(number)*candidateBytes > s.room/2 {
		s.bytes, s.hopeful = core.Infinite, 0
		return
	}
	s.work += 110
	s.candidates = append(s.candidates, candidate{label: l, node: node, hopeful: hopeful})
	s.queue.Push(number, l.cost*s.ties+min(s.horizon-l.latest, s.ties-1))
}

// grow extends the proposed labels along arcs, cheapest first, and returns those worth keeping.
func (s *pass) grow() []label {
	// Labels dearer than one that can hang from the rest of any tree are of no use.
	for most := s.threshold; s.hopeful > 0; {
		i, _ := s.queue.Pop()
		c := &s.candidates[i]
		if c.cost > most {
			break
		}
		if c.hopeful {
			s.hopeful--
		}
		v := c.vertex
		if c.latest <= s.covered[v] {
			continue
		}
		s.covered[v], s.taken = c.latest, append(s.taken, i)
		l, hopeful := c.label, c.hopeful
		a, end := s.In(v)
		if v == s.Root || s.bit[v]&^s.set != 0 {
			if l.latest >= s.latest[v] {
				most = l.cost
			}
			// To pass a terminal without taking it is to pay for two arcs into it.
			hopeful = hopeful && a < end && s.Arcs[a].Cost == 0
		}
		for ; a < end && v != s.Root; a++ {
			u := s.Arcs[a].Tail
			if latest := min(l.latest-s.length(a), s.latest[u]); latest >= s.earliest[u] {
				s.propose(label{cost: l.cost + s.Arcs[a].Cost, latest: latest, vertex: u, via: a, from: i}, hopeful)
			}
		}
	}
	if s.Limit == nil {
		s.separate()
	}
	return s.harvest()
}

// harvest returns the hopeful labels in a subset's order, and clears covered.
func (s *pass) harvest() []label {
	var order []int64
	for rank, i := range s.taken {
		c := &s.candidates[i]
		s.covered[c.vertex] = -1
		if c.hopeful = c.hopeful && (c.via < 0 || s.candidates[c.from].hopeful); c.hopeful {
			order = append(order, int64(c.vertex)<<32|int64(rank))
		}
	}
	slices.Sort(order)
	for number, key := range order {
		s.candidates[s.taken[int32(key)]].number = int32(number)
	}
	labels := make([]label, len(order))
	for number, key := range order {
		c := &s.candidates[s.taken[int32(key)]]
		if c.excess = s.excess(&c.label, c.node, &s.credit); c.via >= 0 {
			c.from = s.candidates[c.from].number
		}
		labels[number] = c.label
	}
	s.work += int64(5*len(s.taken) + 150*len(labels))
	return labels
}
