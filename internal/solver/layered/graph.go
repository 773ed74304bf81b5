package layered

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Root is the node of the instance's root.
const Root int32 = 0

// Node is a vertex at a depth.
type Node struct {
	Vertex graph.Vertex
	Depth  int32
}

// Arc joins two nodes.
type Arc struct {
	Tail, Head int32
	Cost       int64
}

// Graph is a directed graph in which a tree is an arborescence from Root that enters one copy
// of each required vertex. Nothing changes a graph once it is built.
type Graph struct {
	// Nodes is sorted by depth, so arcs lead to higher indices unless the graph is Flat.
	Nodes []Node
	// Arcs is sorted by head.
	Arcs []Arc
	// Flat says that each vertex has one node, at depth 0: the hop limit is left out.
	Flat bool

	firstIn     []int32
	out, copies index
}

// index groups the numbers 0 to n-1 by a key.
type index struct{ start, items []int32 }

func newIndex(keys, n int, key func(i int) int32) index {
	x := index{start: make([]int32, keys+2), items: make([]int32, n)}
	for i := range n {
		x.start[key(i)+2]++
	}
	for k := range keys {
		x.start[k+2] += x.start[k+1]
	}
	for i := range n {
		next := &x.start[key(i)+1]
		x.items[*next] = int32(i)
		*next++
	}
	return x
}

func (x index) of(key int32) []int32 { return x.items[x.start[key]:x.start[key+1]] }

// In returns the range of the arcs that enter a node.
func (g *Graph) In(node int32) (first, end int32) { return g.firstIn[node], g.firstIn[node+1] }

// Out returns the arcs that leave a node.
func (g *Graph) Out(node int32) []int32 { return g.out.of(node) }

// Copies returns the nodes of a vertex, shallowest first.
func (g *Graph) Copies(v graph.Vertex) []int32 { return g.copies.of(v) }

// Vertices returns the instance's vertex count.
func (g *Graph) Vertices() int { return len(g.copies.start) - 2 }

// Unroll builds the graph of some spans, in time linear in their arcs.
func Unroll(in *graph.Instance, spans []Span) *Graph {
	vertices := in.Vertices()
	first, last := slices.Repeat([]int32{graph.Unreachable}, vertices), make([]int32, vertices)
	first[in.Root] = 0
	var deepest int32
	for _, s := range spans {
		first[s.To], last[s.To] = min(first[s.To], s.First), max(last[s.To], s.Last)
		deepest = max(deepest, s.Last)
	}
	var byVertex []Node
	base := make([]int32, vertices)
	for v := range graph.Vertex(vertices) {
		base[v] = int32(len(byVertex)) - first[v]
		for d := first[v]; d <= last[v]; d++ {
			byVertex = append(byVertex, Node{Vertex: v, Depth: d})
		}
	}
	nodes, number := make([]Node, len(byVertex)), make([]int32, len(byVertex))
	for node, i := range newIndex(int(deepest)+1, len(byVertex), func(i int) int32 { return byVertex[i].Depth }).items {
		nodes[node], number[i] = byVertex[i], int32(node)
	}

	arcs := make([]Arc, 0, Count(spans))
	for _, s := range spans {
		for d := max(s.First, first[s.From]+1); d <= min(s.Last, last[s.From]+1); d++ {
			arcs = append(arcs, Arc{Tail: number[base[s.From]+d-1], Head: number[base[s.To]+d], Cost: s.Cost})
		}
	}
	return newGraph(vertices, nodes, sortByHead(len(nodes), arcs), false)
}

// Flatten builds the graph of some spans with their depths left out. Its cheapest arborescence
// costs no more than the cheapest tree.
func Flatten(in *graph.Instance, spans []Span) *Graph {
	nodes := make([]Node, in.Vertices())
	number := func(v graph.Vertex) int32 { return (v - in.Root + int32(len(nodes))) % int32(len(nodes)) }
	for v := range graph.Vertex(len(nodes)) {
		nodes[number(v)].Vertex = v
	}
	arcs := make([]Arc, len(spans))
	for i, s := range spans {
		arcs[i] = Arc{Tail: number(s.From), Head: number(s.To), Cost: s.Cost}
	}
	return newGraph(len(nodes), nodes, sortByHead(len(nodes), slices.Compact(arcs)), true)
}

func sortByHead(nodes int, arcs []Arc) []Arc {
	sorted := make([]Arc, len(arcs))
	for at, i := range newIndex(nodes, len(arcs), func(i int) int32 { return arcs[i].Head }).items {
		sorted[at] = arcs[i]
	}
	return sorted
}

func newGraph(vertices int, nodes []Node, arcs []Arc, flat bool) *Graph {
	g := &Graph{Nodes: nodes, Arcs: arcs, Flat: flat, firstIn: make([]int32, len(nodes)+1)}
	for _, a := range arcs {
		g.firstIn[a.Head+1]++
	}
	for node := range nodes {
		g.firstIn[node+1] += g.firstIn[node]
	}
	g.out = newIndex(len(nodes), len(arcs), func(i int) int32 { return arcs[i].Tail })
	g.copies = newIndex(vertices, len(nodes), func(i int) int32 { return nodes[i].Vertex })
	return g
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
	arcs := make([]Arc, 0, kept)
	for i, a := range g.Arcs {
		if !dropped[i] {
			arcs = append(arcs, Arc{Tail: number[a.Tail], Head: number[a.Head], Cost: a.Cost})
		}
	}
	return newGraph(g.Vertices(), nodes, arcs, g.Flat)
}
