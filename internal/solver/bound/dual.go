package bound

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// lagrangian turns the rows' multipliers into a certificate, of a precision that suits costs up
// to ceiling. It prices the rows into the costs, and lets each vertex take its cheapest arc.
func (s *subproblem) lagrangian(ceiling int64) core.Dual {
	const precision = 1 << 52
	g := s.graph
	d := core.PlainDual(&g.Digraph, max(precision/max(ceiling+1, 1), 1))
	var total float64
	for _, r := range s.rows {
		// Any multipliers give a true bound, so those that could overflow a sum are left out.
		scaled := r.multiplier * float64(d.Scale)
		if r.oneParent || !(scaled >= 1 && total+scaled < float64(core.Infinite/2)) {
			continue
		}
		total += scaled
		y := int64(scaled)
		d.Value += y * int64(r.least)
		for _, a := range r.plus {
			d.Reduced[a] -= y
		}
		for _, a := range r.minus {
			d.Reduced[a] += y
		}
	}
	s.review(d)
	var arcs []int32
	for v, required := range s.required {
		var least int64
		if required && core.Vertex(v) != g.Problem.Root {
			least = core.Infinite
		}
		arcs = s.appendEntering(arcs[:0], core.Vertex(v))
		for _, a := range arcs {
			least = min(least, d.Reduced[a])
		}
		for _, a := range arcs {
			d.Reduced[a] = min(d.Reduced[a]-least, core.Infinite)
		}
		if d.Value += least; d.Value <= -core.Infinite || d.Value >= core.Infinite {
			return core.PlainDual(&g.Digraph, 1)
		}
	}
	s.work += int64(s.entries() + 12*len(d.Reduced))
	return d
}

// fix marks the arcs that are in no tree of cost at most ceiling, and returns their number.
// A tree with an arc also has a path from the root to it, and one from it to a required vertex.
func (s *subproblem) fix(d core.Dual, ceiling int64, dropped []bool) int {
	slack := min(d.Slack(ceiling), core.Infinite-1)
	down, up := s.distances(d.Reduced, slack)
	count := 0
	for i, a := range s.graph.Arcs {
		if down[a.Tail]+d.Reduced[i]+up[a.Head] > slack {
			dropped[i] = true
			count++
		}
	}
	s.work += int64(8*len(dropped) + 100*len(down))
	return count
}

// distances returns each node's distance from the root, and to a required vertex. Any distance
// above most is given as Infinite.
func (s *subproblem) distances(length []int64, most int64) (down, up []int64) {
	g := s.graph
	down, up = slices.Repeat([]int64{core.Infinite}, len(g.Nodes)), slices.Repeat([]int64{core.Infinite}, len(g.Nodes))
	later := slices.Repeat([]int32{core.None}, len(g.Earlier))
	for node, earlier := range g.Earlier {
		if earlier != core.None {
			later[earlier] = int32(node)
		}
	}
	var queue minheap.Heap
	reach := func(distance []int64, node int32, through int64) {
		if node != core.None && through < distance[node] && through <= most {
			distance[node] = through
			queue.Push(node, through)
		}
	}
	for reach(down, layered.Root, 0); queue.Len() > 0; {
		if node, distance := queue.Pop(); distance == down[node] {
			for _, a := range g.Out(node) {
				reach(down, g.Arcs[a].Head, distance+length[a])
			}
			if !g.Exact() {
				reach(down, later[node], distance)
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
			if !g.Exact() {
				reach(up, g.Earlier[node], distance)
			}
		}
	}
	return down, up
}
