package subsets

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// The most arcs that a layered graph may have, and the most potentials on its nodes.
const mostCopies, mostPotentials = 2 << 20, 16 << 20

// mostLevels is the most copies that an arc may have on average.
const mostLevels = 128

// layers is a problem unrolled by distance. Node j of a vertex stands for being reached j steps
// later than it could be. Each arc's delay is rounded down to whole steps, so every tree has an
// image here, however coarse the step. Without a limit, all lengths count as zero and each vertex
// has one node.
type layers struct {
	*core.Problem
	// bit is each terminal's in a set.
	bit              []uint64
	earliest, latest []int64
	step             int64
	// first is each vertex's first node, and firstCopy each node's first copy of an arc into it.
	first, firstCopy []int32
	copies           []arcCopy
}

type arcCopy struct{ tail, arc int32 }

// newLayers takes a feasible problem, and uses the finest step that leaves room for so many copies.
func newLayers(p *core.Problem, room int64) *layers {
	n := p.Vertices()
	g := &layers{Problem: p, bit: make([]uint64, n), earliest: make([]int64, n), latest: make([]int64, n), first: make([]int32, n+1)}
	for t, v := range p.Terminals {
		g.bit[v] = 1 << t
	}
	if p.Limit != nil {
		g.earliest, _ = p.Earliest(nil)
		g.latest = p.Latest(nil)
	}
	var longest int64
	for a := range int32(len(p.Arcs)) {
		if g.usable(a) {
			longest = min(longest+g.length(a), core.Infinite-1)
			for rest := g.delay(a); rest != 0; {
				g.step, rest = rest, g.step%rest
			}
		}
	}
	for v := range g.latest {
		g.latest[v] = min(g.latest[v], longest)
	}
	for g.step = max(g.step, 1); g.step <= longest && !g.fits(room); {
		g.step += (g.step + 3) / 4
	}
	for v := range core.Vertex(n) {
		g.first[v+1] = g.first[v] + int32(g.levels(v))
	}
	for v := range core.Vertex(n) {
		for level := range g.levels(v) {
			g.firstCopy = append(g.firstCopy, int32(len(g.copies)))
			for a, end := p.In(v); a < end; a++ {
				if tail, from := p.Arcs[a].Tail, level-g.delay(a)/g.step; g.usable(a) && from >= 0 && from < g.levels(tail) {
					g.copies = append(g.copies, arcCopy{tail: g.first[tail] + int32(from), arc: a})
				}
			}
		}
	}
	g.firstCopy, g.copies = append(g.firstCopy, int32(len(g.copies))), slices.Clip(g.copies)
	return g
}

func (g *layers) fits(room int64) bool {
	var nodes, copies int64
	for v := range core.Vertex(g.Vertices()) {
		first, end := g.In(v)
		levels := min(g.levels(v), room+1)
		nodes, copies = nodes+levels, copies+levels*int64(end-first)
	}
	return copies <= room && nodes*int64(len(g.Terminals)) <= mostPotentials
}

func (g *layers) length(a int32) int64 {
	if g.Limit == nil {
		return 0
	}
	return g.Arcs[a].Length
}

// delay is how much later than its earliest an arc's head is reached from its tail's earliest.
func (g *layers) delay(a int32) int64 {
	return g.earliest[g.Arcs[a].Tail] + g.length(a) - g.earliest[g.Arcs[a].Head]
}

func (g *layers) usable(a int32) bool {
	arc := &g.Arcs[a]
	return arc.Head != g.Root && g.earliest[arc.Tail] < core.Infinite && g.earliest[arc.Tail]+g.length(a) <= g.latest[arc.Head]
}

func (g *layers) levels(v core.Vertex) int64 {
	if g.latest[v] < g.earliest[v] {
		return 0
	}
	return (g.latest[v]-g.earliest[v])/g.step + 1
}

func (g *layers) nodes() int { return len(g.firstCopy) - 1 }

// node returns the last node that v can have in a tree that reaches it within a distance.
func (g *layers) node(v core.Vertex, distance int64) int32 {
	return g.first[v] + int32((distance-g.earliest[v])/g.step)
}

// last returns v's last node.
func (g *layers) last(v core.Vertex) int32 { return g.first[v+1] - 1 }

// copyRoom returns the most copies of arcs that a problem is worth.
func copyRoom(arcs int64, limited bool) int64 {
	if !limited {
		return arcs
	}
	return min(mostCopies, arcs*min(arcs, mostLevels))
}
