package bound

import (
	"math"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// infinite is above every bound and distance. Three of them add without overflow.
const infinite = math.MaxInt64 / 4

// row is the inequality Σ x[plus] − Σ x[minus] ≥ least, which every canonical optimum meets.
type row struct {
	plus, minus []int32
	least       int8
	// idle counts the rounds since the row last mattered.
	idle       int8
	multiplier float64
}

// dual certifies that every tree costs at least (value + the reduced costs of its arcs) / scale.
// Reduced costs are never negative.
type dual struct {
	value   int64
	reduced []int64
	scale   int64
}

// bound returns the least whole cost that the certificate allows.
func (d dual) bound() int64 {
	if d.value >= infinite {
		return infinite
	}
	return (d.value + d.scale - 1) / d.scale
}

// plainDual is the certificate that says nothing: the costs themselves.
func plainDual(g *layered.Graph, scale int64) dual {
	d := dual{reduced: make([]int64, len(g.Arcs)), scale: scale}
	for i, a := range g.Arcs {
		d.reduced[i] = min(a.Cost, infinite/scale) * scale
	}
	return d
}

// lagrangian turns the rows' multipliers into a certificate, of a precision that suits costs up
// to ceiling. It prices the rows into the costs, and lets each vertex take its cheapest arc.
func (s *subproblem) lagrangian(ceiling int64) dual {
	const precision = 1 << 44
	d := plainDual(s.graph, max(precision/(ceiling+1), 1))
	var total float64
	for _, r := range s.rows {
		// Any multipliers give a true bound, so those that could overflow a sum are left out.
		scaled := r.multiplier * float64(d.scale)
		if !(scaled >= 1 && total+scaled < infinite/2) {
			continue
		}
		total += scaled
		y := int64(scaled)
		d.value += y * int64(r.least)
		for _, a := range r.plus {
			d.reduced[a] -= y
		}
		for _, a := range r.minus {
			d.reduced[a] += y
		}
	}
	s.review(d)
	for v, required := range s.required {
		var least int64
		if required && graph.Vertex(v) != s.root() {
			least = infinite
		}
		for first, end := range s.entering(graph.Vertex(v)) {
			for _, reduced := range d.reduced[first:end] {
				least = min(least, reduced)
			}
		}
		for first, end := range s.entering(graph.Vertex(v)) {
			for a := first; a < end; a++ {
				d.reduced[a] = min(d.reduced[a]-least, infinite)
			}
		}
		if d.value += least; d.value <= -infinite || d.value >= infinite {
			return plainDual(s.graph, 1)
		}
	}
	s.work += int64(s.entries() + 4*len(d.reduced))
	return d
}

// fix marks the arcs that are in no tree of cost at most ceiling, and returns their number.
// A tree with an arc also has a path from the root to it, and one from it to a required vertex.
func (s *subproblem) fix(d dual, ceiling int64, dropped []bool) int {
	slack := ceiling*d.scale - d.value
	down, up := s.distances(d.reduced, slack)
	count := 0
	for i, a := range s.graph.Arcs {
		if down[a.Tail]+d.reduced[i]+up[a.Head] > slack {
			dropped[i] = true
			count++
		}
	}
	s.work += int64(8 * len(dropped))
	return count
}

// distances returns each node's distance from the root, and to a required vertex. Any distance
// above most is given as infinite.
func (s *subproblem) distances(length []int64, most int64) (down, up []int64) {
	g := s.graph
	down, up = slices.Repeat([]int64{infinite}, len(g.Nodes)), slices.Repeat([]int64{infinite}, len(g.Nodes))
	var queue minheap.Heap
	reach := func(distance []int64, node int32, through int64) {
		if through < distance[node] && through <= most {
			distance[node] = through
			queue.Push(node, through)
		}
	}
	for reach(down, layered.Root, 0); queue.Len() > 0; {
		if node, distance := queue.Pop(); distance == down[node] {
			for _, a := range g.Out(node) {
				reach(down, g.Arcs[a].Head, distance+length[a])
			}
		}
	}
	for node, n := range g.Nodes {
		if s.required[n.Vertex] {
			reach(up, int32(node), 0)
		}
	}
	for queue.Len() > 0 {
		if node, distance := queue.Pop(); distance == up[node] {
			for a, end := g.In(node); a < end; a++ {
				reach(up, g.Arcs[a].Tail, distance+length[a])
			}
		}
	}
	return down, up
}
