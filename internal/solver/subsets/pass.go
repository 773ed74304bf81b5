package subsets

import (
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// label is a subtree that hangs a set of terminals from a vertex, if that is within latest of the root.
type label struct {
	cost, latest int64
	vertex       core.Vertex
	excess       int32
	// A label is the arc via above the same set's label number from. If via is negative, it joins
	// labels of the subsets numbered ^via and from, or is a lone terminal if from is None.
	via, from int32
}

// subset is a set of terminals with its labels, by vertex and then by cost, which rises with latest.
type subset struct {
	terminals uint64
	labels    []label
	// regions has a bit for each range of vertices that has a label, and excess is their least.
	regions [4]uint64
	excess  int32
}

// split names two finished subsets that join to a label within the threshold.
type split struct{ one, other int32 }

// pass finds the cheapest tree, if that costs at most threshold. It finishes the subsets in order
// of size, and meets only those that two finished ones join to.
type pass struct {
	*potentials
	threshold int64
	finished  []subset
	// holding has a word for each terminal and each 64 finished subsets: which of those hold it.
	holding []uint64
	// pending lists the sets that are still to be finished, by size.
	pending [65][]uint64
	splits  map[uint64][]split
	size    int
	// tree is the answer, once there is one.
	tree core.Tree
	work int64
	// A pass whose bytes exceed its room is spoilt, and shows nothing.
	bytes, room int64
	// union is the credit of the last two subsets that were tried together.
	union credit
	growth
}

func newPass(d *potentials, threshold, room int64) *pass {
	s := &pass{potentials: d, threshold: threshold, room: room, splits: map[uint64][]split{}, growth: newGrowth(d, threshold)}
	for t := range d.Terminals {
		s.pending[1] = append(s.pending[1], 1<<t)
	}
	return s
}

// advance finishes one subset, and reports false if none was left.
func (s *pass) advance() bool {
	for len(s.pending[s.size]) == 0 {
		if s.size++; s.size > len(s.Terminals) {
			return false
		}
	}
	set := s.pending[s.size][0]
	s.pending[s.size] = s.pending[s.size][1:]
	s.begin(set)
	if s.size == 1 {
		v := s.Terminals[bits.TrailingZeros64(set)]
		s.propose(label{vertex: v, latest: s.latest[v], via: -1, from: core.None}, true)
	}
	for _, x := range s.splits[set] {
		s.join(&s.finished[x.one], &s.finished[x.other], func(l label) bool {
			l.via, l.from = ^x.one, x.other
			s.propose(l, true)
			return true
		})
	}
	s.bytes -= splitBytes * int64(len(s.splits[set]))
	delete(s.splits, set)
	if labels := s.grow(); len(labels) > 0 && !s.spoilt() {
		s.file(subset{terminals: set, labels: labels})
	}
	return true
}

func (s *pass) spoilt() bool { return s.bytes > s.room }

// What a pass keeps for each of these, with the room that slices and maps leave.
const labelBytes, splitBytes, subsetBytes, candidateBytes = 36, 16, 200, 128

// file keeps a finished subset, and notes its splits with the earlier ones.
func (s *pass) file(x subset) {
	k, number := len(s.Terminals), len(s.finished)
	x.excess = beyond
	for _, l := range x.labels {
		region := int(l.vertex) * 256 / s.Vertices()
		x.regions[region/64] |= 1 << (region % 64)
		x.excess = min(x.excess, l.excess)
	}
	s.finished = append(s.finished, x)
	s.bytes += labelBytes * int64(len(x.labels))
	if s.size == k {
		if root := x.at(s.Root, 0); root != core.None {
			kept := make([]bool, len(s.Arcs))
			s.mark(int32(number), root, kept)
			s.tree = s.ShortestTree(kept)
		}
		return
	}
	if number%64 == 0 {
		s.holding = append(s.holding, make([]uint64, k)...)
	}
	for _, own := range s.members {
		s.holding[number/64*k+int(own.terminal)] |= 1 << (number % 64)
	}
	gap := s.budget(s.threshold) - s.value
	for block := 0; block*64 < number; block++ {
		var overlapping uint64
		for _, own := range s.members {
			overlapping |= s.holding[block*k+int(own.terminal)]
		}
		s.work += int64(2 + s.size)
		for rest := ^overlapping; rest != 0; rest &= rest - 1 {
			other := block*64 + bits.TrailingZeros64(rest)
			if other >= number {
				break
			}
			s.work += 6
			if y := &s.finished[other]; int64(x.excess)+int64(y.excess) <= gap && x.meets(y) {
				s.pair(split{int32(number), int32(other)})
			}
		}
	}
}

func (x *subset) meets(y *subset) bool {
	return x.regions[0]&y.regions[0]|x.regions[1]&y.regions[1]|x.regions[2]&y.regions[2]|x.regions[3]&y.regions[3] != 0
}

// pair notes a split if some label comes of it.
func (s *pass) pair(x split) {
	one, other := &s.finished[x.one], &s.finished[x.other]
	set := one.terminals | other.terminals
	s.join(one, other, func(l label) bool {
		if s.union.set != set {
			s.work += s.reckon(set, &s.union)
		}
		if l.cost > s.threshold || !s.promising(&l, s.node(l.vertex, l.latest), &s.union) {
			return true
		}
		known := s.splits[set]
		if known == nil {
			size := len(s.union.members)
			s.pending[size] = append(s.pending[size], set)
			s.bytes += subsetBytes
		}
		s.splits[set] = append(known, x)
		s.bytes += splitBytes
		s.work += 150
		return false
	})
}

func (s *pass) promising(l *label, node int32, c *credit) bool {
	s.work += int64(40 + 2*len(c.members))
	return s.outlook(l, node, c) <= s.budget(s.threshold)
}

// join yields the unions of two subsets' labels at the same vertex that no other such union
// beats, and whose excesses the threshold allows, until yield returns false.
func (s *pass) join(x, y *subset, yield func(label) bool) {
	gap := s.budget(s.threshold) - s.value
	s.work += 80
	for a, b := x.labels, y.labels; len(a) > 0 && len(b) > 0; {
		s.work += 16
		switch l, m := &a[0], &b[0]; {
		case l.vertex < m.vertex:
			a = skip(a, m.vertex)
		case l.vertex > m.vertex:
			b = skip(b, l.vertex)
		default:
			if int64(l.excess)+int64(m.excess) <= gap && !yield(label{cost: l.cost + m.cost, latest: min(l.latest, m.latest), vertex: l.vertex}) {
				return
			}
			if l.latest <= m.latest {
				a = a[1:]
			}
			if m.latest <= l.latest {
				b = b[1:]
			}
		}
	}
}

// skip drops the labels before a vertex, of which the first is one, in strides that double.
func skip(labels []label, v core.Vertex) []label {
	stride := 1
	for ; stride < len(labels) && labels[stride].vertex < v; stride *= 2 {
		labels = labels[stride:]
	}
	for stride /= 2; stride > 0; stride /= 2 {
		if stride < len(labels) && labels[stride].vertex < v {
			labels = labels[stride:]
		}
	}
	return labels[1:]
}

// at returns the cheapest label that may hang from v at a distance, or None.
func (x *subset) at(v core.Vertex, distance int64) int32 {
	return int32(slices.IndexFunc(x.labels, func(l label) bool { return l.vertex == v && l.latest >= distance }))
}

// mark marks the arcs of a subset's label.
func (s *pass) mark(number, index int32, kept []bool) {
	l := s.finished[number].labels[index]
	for ; l.via >= 0; l = s.finished[number].labels[l.from] {
		kept[l.via] = true
	}
	if l.from != core.None {
		for _, part := range []int32{^l.via, l.from} {
			s.mark(part, s.finished[part].at(l.vertex, l.latest), kept)
		}
	}
}
