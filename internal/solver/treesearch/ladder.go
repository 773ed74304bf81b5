package treesearch

import "github.com/steiner-operator/steiner/internal/solver/core"

// ladder is a problem with few depths, packed for the walk over levels.
type ladder struct {
	terrain
	// in has the arcs in the problem's order, and out those that leave each vertex, cheapest first.
	in, out  []rung
	firstOut []int32
	// outArc is the number of each of out.
	outArc []int32
	// movable lists the vertices that can have a level, but for the root.
	movable []core.Vertex
}

// rung is an arc as seen from one end.
type rung struct {
	far    core.Vertex
	length int32
	cost   int64
}

// mostLevels is the greatest limit under which levels are worth annealing.
const mostLevels = 32

// newLadder returns nil unless the limits are small, and levels alone rule cycles out.
func newLadder(t terrain) *ladder {
	if t.Limit == nil {
		return nil
	}
	l := &ladder{terrain: t}
	for v := range core.Vertex(t.Vertices()) {
		if v == t.Root || t.earliest[v] == infinite {
			continue
		}
		if l.movable = append(l.movable, v); t.Limit[v] > mostLevels {
			return nil
		}
	}
	l.in, l.out, l.outArc = make([]rung, len(t.Arcs)), make([]rung, 0, len(t.Arcs)), make([]int32, 0, len(t.Arcs))
	l.firstOut = make([]int32, t.Vertices()+1)
	for v := range core.Vertex(t.Vertices()) {
		for _, i := range t.Out(v) {
			a := t.Arcs[i]
			if a.Length == 0 && v != t.Root && len(t.Out(a.Head)) > 0 {
				return nil
			}
			length := int32(min(a.Length, mostLevels+1))
			l.in[i] = rung{far: v, length: length, cost: a.Cost}
			l.out, l.outArc = append(l.out, rung{far: a.Head, length: length, cost: a.Cost}), append(l.outArc, i)
		}
		l.firstOut[v+1] = int32(len(l.out))
	}
	return l
}
