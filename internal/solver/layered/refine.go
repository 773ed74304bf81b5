package layered

import (
	"cmp"
	"slices"
)

// Refine returns a coarse graph with more copies, as in Ruthmair and Raidl's adaptive layers
// ("A layered graph model and an adaptive layers framework to solve delay-constrained minimum tree
// problems", 2011). Each arc falls into one for each new copy of its tail that it stood for, and
// whole has the number here of each arc there. So what holds for the arcs here holds for the sums
// of their parts.
func (g *Graph) Refine(copies []Node) (finer *Graph, whole []int32) {
	all := slices.Clone(g.Nodes)
	for _, c := range copies {
		if known := g.Copies(c.Vertex); len(known) > 0 && c.Distance > g.Nodes[known[0]].Distance && c.Distance <= g.latest[c.Vertex] {
			all = append(all, c)
		}
	}
	slices.SortFunc(all, func(a, b Node) int {
		return cmp.Or(cmp.Compare(a.Vertex, b.Vertex), cmp.Compare(a.Distance, b.Distance))
	})
	all = slices.Compact(all)
	start := make([]int, g.Problem.Vertices()+1)
	for _, node := range all {
		start[node.Vertex+1]++
	}
	for v := range g.Problem.Vertices() {
		start[v+1] += start[v]
	}
	// holder returns the position in all of the copy that stands for a distance.
	holder := func(n Node) int {
		at, found := slices.BinarySearchFunc(all[start[n.Vertex]:start[n.Vertex+1]], n.Distance, func(c Node, d int64) int { return cmp.Compare(c.Distance, d) })
		if !found {
			at--
		}
		return start[n.Vertex] + at
	}
	old := make([]bool, len(all))
	for _, node := range g.Nodes {
		old[holder(node)] = true
	}

	nodes, number := sortNodes(all, g.Problem.Root)
	var links []link
	for i, a := range g.Arcs {
		v := g.Nodes[a.Head].Vertex
		// The first copy of each vertex is an old one, so this ends at the vertex's last.
		for first, at := holder(g.Nodes[a.Tail]), 0; first+at < len(all) && (at == 0 || !old[first+at]); at++ {
			if arrival := all[first+at].Distance + a.Length; arrival <= g.latest[v] {
				links = append(links, link{tail: number[first+at], head: number[holder(Node{v, arrival})], origin: g.Origin[i]})
				whole = append(whole, int32(i))
			}
		}
	}
	finer, order := g.with(nodes, links)
	for at, i := range order {
		order[at] = whole[i]
	}
	return finer, order
}
