package reduce

import "github.com/steiner-operator/steiner/internal/solver/core"

// profits says what a tree saves by gaining each vertex: a terminal next to it can then hang from
// it instead of from a heavier edge (Rehfeldt and Koch, 2023). It may be nil.
type profits [][2]profit

type profit struct {
	terminal core.Vertex
	saving   int64
}

// findProfits looks at the spanning tree's edges. A tree that has both ends of one, but not the
// edge, can swap it for another that is no lighter than its replacement.
func findProfits(g *weighted, t spanningTree, replacement []int64) profits {
	all := make(profits, g.Vertices())
	for below, a := range t.up {
		if a == core.None {
			continue
		}
		v, terminal := core.Vertex(below), g.Arcs[a].Head
		if g.Required[v] {
			v, terminal = terminal, v
		}
		if g.Required[v] || !g.Required[terminal] {
			continue
		}
		switch p, best := (profit{terminal, replacement[below] - g.weight[a]}), &all[v]; {
		case p.saving > best[0].saving:
			best[0], best[1] = p, best[0]
		case p.saving > best[1].saving:
			best[1] = p
		}
	}
	return all
}

// through returns the length of two paths that meet at v, and reach it from the given neighbours.
// It is never less than either, since the tree may have v already.
func (p profits) through(v, from, to core.Vertex, before, after int64) int64 {
	if p == nil {
		return before + after
	}
	var saving int64
	for _, each := range &p[v] {
		if each.terminal != from && each.terminal != to {
			saving += each.saving
		}
	}
	return before + after - min(saving, before, after)
}
