package subsets

import (
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// ascent is Wong's dual ascent on the layers. Unlike package ascent it keeps each terminal's
// heights, and raises many nested cuts in a turn, as Dijkstra's algorithm does.
type ascent struct {
	*potentials
	// waiting has the terminals that are not yet served, by the size of their cuts.
	waiting minheap.Heap
	active  uint64
	// weight is what each copy adds to the size of a cut.
	weight []uint16
	// risen is how far each terminal has been raised, and cuts has the copies that enter its nodes.
	risen []int32
	cuts  [][]int32
	marks []mark

	// Of the current turn: the nodes next to the set, the copies met, and the cut's size.
	frontier minheap.Heap
	met      []crossing
	width    int64
}

type mark struct {
	// inside has the terminals whose sets hold the node.
	inside uint64
	// height is where the node joins the current set, and weight that of its copies in the cut.
	weight int64
	height int32
	// earlier is whether the node before is of the same vertex.
	earlier bool
	// serves is one more than the terminal whose last node this is.
	serves uint8
}

type crossing struct{ copy, since int32 }

// newAscent takes potentials that are zero, and a good tree or nil.
func newAscent(d *potentials, guide core.Tree, random *rand.Rand) *ascent {
	k := len(d.Terminals)
	a := &ascent{weight: weigh(d.layers, guide), potentials: d, active: 1<<k - 1, risen: make([]int32, k), cuts: make([][]int32, k), marks: make([]mark, d.nodes())}
	for v := range int32(d.Vertices()) {
		for node := d.first[v]; node < d.last(v); node++ {
			a.marks[node+1].earlier = true
		}
	}
	for _, t := range random.Perm(k) {
		a.waiting.Push(int32(t), 0)
		a.marks[d.last(d.Terminals[t])].serves = uint8(t + 1)
	}
	return a
}

// weigh makes a cut's size mostly that in the lowest layer, or else a terminal that has no time to
// spare would seem to have small cuts, and use up what others need. A guide's arcs weigh far more,
// as an optimal tree enters each cut of an optimal dual only once.
func weigh(g *layers, guide core.Tree) []uint16 {
	weight := make([]uint16, len(g.copies))
	for c, x := range g.copies {
		if weight[c] = 1; x.tail == g.first[g.Arcs[x.arc].Tail] {
			weight[c] = 256
		}
	}
	level := make([]int64, g.Vertices())
	for _, a := range guide {
		v := g.Arcs[a].Head
		if level[v] = level[g.Arcs[a].Tail] + g.delay(a)/g.step; level[v] < g.levels(v) {
			node := g.first[v] + int32(level[v])
			for c := g.firstCopy[node]; c < g.firstCopy[node+1]; c++ {
				if g.copies[c].arc == a {
					weight[c] = 1<<16 - 1
				}
			}
		}
	}
	return weight
}

// turn raises the terminal with the smallest cut until that is well above the next smallest.
func (a *ascent) turn() (work int64) {
	t, width := a.waiting.Pop()
	most := core.Infinite
	if a.waiting.Len() > 0 {
		most = a.waiting.Least() + a.waiting.Least()/4
	}
	a.frontier.Clear()
	a.met, a.width = a.met[:0], 0
	a.active &^= 1 << t
	now := a.risen[t]
	served := width == 0 && a.enter(t, a.last(a.Terminals[t]), now)
	for _, c := range a.cuts[t] {
		a.meet(t, c, now)
	}
	// Stopping at top keeps the heights within their type; no tree of interest is left by then.
	top := int64(now) + beyond - a.value
	for !served {
		if a.frontier.Len() == 0 || a.frontier.Least() >= top {
			now, served = int32(top), true
			break
		}
		if a.frontier.Least() > int64(now) && a.width > most {
			break
		}
		if node, height := a.frontier.Pop(); a.marks[node].inside>>t&1 == 0 {
			now = int32(height)
			served = a.enter(t, node, now)
		}
	}
	a.charge(t, now)
	if !served {
		a.active |= 1 << t
		a.waiting.Push(t, a.width)
	}
	return int64(100 + 40*len(a.met))
}

// enter adds a node and its earlier ones to t's set. It reports whether t is served: by the root,
// or by another terminal that is still to be.
func (a *ascent) enter(t, node, now int32) (served bool) {
	served = node == a.first[a.Root] || a.marks[node].serves > 0 && a.active>>(a.marks[node].serves-1)&1 != 0
	for ; a.marks[node].inside>>t&1 == 0; node-- {
		m := &a.marks[node]
		m.inside, m.height = m.inside|1<<t, now
		a.width -= m.weight
		a.row(node)[t] = now
		for c := a.firstCopy[node]; c < a.firstCopy[node+1]; c++ {
			a.meet(t, c, now)
		}
		if !m.earlier {
			break
		}
	}
	return served
}

func (a *ascent) meet(t, c, now int32) {
	tail := a.copies[c].tail
	m := &a.marks[tail]
	if m.inside>>t&1 != 0 {
		return
	}
	if height := now + a.reduced[c]; m.weight == 0 || height < m.height {
		m.height = height
		a.frontier.Push(tail, int64(height))
	}
	m.weight += int64(a.weight[c])
	a.width += int64(a.weight[c])
	a.met = append(a.met, crossing{copy: c, since: now})
}

// charge ends a turn: each copy pays for as long as it entered the set.
func (a *ascent) charge(t, now int32) {
	a.value += int64(now - a.risen[t])
	a.risen[t], a.cuts[t] = now, a.cuts[t][:0]
	for _, x := range a.met {
		m := &a.marks[a.copies[x.copy].tail]
		a.reduced[x.copy] -= min(m.height, now) - x.since
		if m.weight = 0; m.inside>>t&1 == 0 {
			a.cuts[t] = append(a.cuts[t], x.copy)
		}
	}
}

// finish raises the nodes that were never entered.
func (a *ascent) finish() (work int64) {
	for node := range a.marks {
		row, outside := a.row(int32(node)), ^a.marks[node].inside
		for t, risen := range a.risen {
			row[t] += risen & -int32(outside>>t&1)
		}
	}
	return int64(len(a.heights))
}
