package layered

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Root is the node of the problem's root.
const Root int32 = 0

// Node is a copy of a vertex. It stands for the distances from Distance up to the next copy's.
type Node struct {
	Vertex   core.Vertex
	Distance int64
}

// Graph has an arc for each arc of a problem and each copy of its tail. A tree of the problem is
// the arcs that leave the copies for its vertices' true distances.
//
// An exact graph has a copy for every distance, so its arborescences that enter one copy of each
// required vertex are the problem's trees. In a coarse graph an arc leads to the copy for the least
// distance at which it can arrive, and a path may go on from any later copy. That lets paths seem
// shorter than they are, so a coarse graph is a relaxation.
//
// Nothing changes a graph once it is built.
type Graph struct {
	// Digraph joins nodes.
	core.Digraph
	Problem *core.Problem
	// Nodes is sorted by distance.
	Nodes []Node
	// Origin is each arc's number in the problem.
	Origin []int32
	// Earlier is each node's previous copy, or None. It is nil in an exact graph.
	Earlier []int32

	copies core.Index
	// latest is the greatest distance of each vertex.
	latest []int64
}

// Exact reports whether every distance has a copy of its own.
func (g *Graph) Exact() bool { return g.Earlier == nil }

// Copies returns the nodes of a vertex, nearest first.
func (g *Graph) Copies(v core.Vertex) []int32 { return g.copies.Of(v) }

// link is an arc between nodes.
type link struct{ tail, head, origin int32 }

// with returns a graph of the same problem and kind. The nodes must be sorted, and order has the
// position in links of each arc.
func (g *Graph) with(nodes []Node, links []link) (other *Graph, order []int32) {
	order = core.NewIndex(len(nodes), len(links), func(i int) int32 { return links[i].head }).Items
	arcs, origin := make([]core.Arc, len(links)), make([]int32, len(links))
	for at, i := range order {
		l, a := links[i], &g.Problem.Arcs[links[i].origin]
		arcs[at], origin[at] = core.Arc{Tail: l.tail, Head: l.head, Cost: a.Cost, Length: a.Length}, l.origin
	}
	return g.withSorted(nodes, arcs, origin), order
}

func (g *Graph) withSorted(nodes []Node, arcs []core.Arc, origin []int32) *Graph {
	other := &Graph{Digraph: core.NewDigraph(len(nodes), arcs), Problem: g.Problem, Nodes: nodes, Origin: origin, latest: g.latest}
	other.copies = core.NewIndex(g.Problem.Vertices(), len(nodes), func(i int) int32 { return nodes[i].Vertex })
	if !g.Exact() {
		other.Earlier = slices.Repeat([]int32{core.None}, len(nodes))
		for i, node := range other.copies.Items[1:] {
			if before := other.copies.Items[i]; nodes[before].Vertex == nodes[node].Vertex {
				other.Earlier[node] = before
			}
		}
	}
	return other
}

// Without returns the graph less the dropped arcs, and less the nodes that then touch no arc.
// What remains keeps its order.
func (g *Graph) Without(dropped []bool) *Graph {
	number := make([]int32, len(g.Nodes))
	number[Root] = 1
	kept := 0
	for i, a := range g.Arcs {
		if !dropped[i] {
			number[a.Tail], number[a.Head] = 1, 1
			kept++
		}
	}
	var nodes []Node
	for node, touched := range number {
		if touched == 1 {
			number[node] = int32(len(nodes))
			nodes = append(nodes, g.Nodes[node])
		}
	}
	arcs, origin := make([]core.Arc, 0, kept), make([]int32, 0, kept)
	for i, a := range g.Arcs {
		if !dropped[i] {
			a.Tail, a.Head = number[a.Tail], number[a.Head]
			arcs, origin = append(arcs, a), append(origin, g.Origin[i])
		}
	}
	return g.withSorted(nodes, arcs, origin)
}
