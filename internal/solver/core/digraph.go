package core

import "math"

// Vertex is a number below a graph's vertex count.
type Vertex = int32

// None stands where there is no vertex, or no arc.
const None = -1

// Infinite is above every cost, bound and distance. Three of them add without overflow.
const Infinite int64 = math.MaxInt64 / 4

// Arc hangs Head from Tail. Neither its cost nor its length is negative.
type Arc struct {
	Tail, Head   Vertex
	Cost, Length int64
}

// Digraph indexes arcs by both their ends. Nothing changes it once it is built.
type Digraph struct {
	// Arcs is sorted by head.
	Arcs    []Arc
	firstIn []int32
	out     Index
}

// NewDigraph indexes arcs that are sorted by head, and keeps the slice.
func NewDigraph(vertices int, arcs []Arc) Digraph {
	g := Digraph{Arcs: arcs, firstIn: make([]int32, vertices+1)}
	for _, a := range arcs {
		g.firstIn[a.Head+1]++
	}
	for v := range vertices {
		g.firstIn[v+1] += g.firstIn[v]
	}
	g.out = NewIndex(vertices, len(arcs), func(i int) int32 { return arcs[i].Tail })
	return g
}

// Vertices returns the number of vertices.
func (g *Digraph) Vertices() int { return len(g.firstIn) - 1 }

// In returns the range of the arcs that enter v.
func (g *Digraph) In(v Vertex) (first, end int32) { return g.firstIn[v], g.firstIn[v+1] }

// Out returns the arcs that leave v.
func (g *Digraph) Out(v Vertex) []int32 { return g.out.Of(v) }

// Costs returns each arc's cost.
func (g *Digraph) Costs() []int64 {
	costs := make([]int64, len(g.Arcs))
	for i, a := range g.Arcs {
		costs[i] = a.Cost
	}
	return costs
}

// Index groups the numbers 0 to n-1 by a key.
type Index struct {
	// Items has the numbers in order of their keys, and then of themselves.
	Items []int32
	start []int32
}

// NewIndex takes time linear in keys and n.
func NewIndex(keys, n int, key func(i int) int32) Index {
	x := Index{start: make([]int32, keys+2), Items: make([]int32, n)}
	for i := range n {
		x.start[key(i)+2]++
	}
	for k := range keys {
		x.start[k+2] += x.start[k+1]
	}
	for i := range n {
		next := &x.start[key(i)+1]
		x.Items[*next] = int32(i)
		*next++
	}
	return x
}

// Of returns the numbers with that key.
func (x Index) Of(key int32) []int32 { return x.Items[x.start[key]:x.start[key+1]] }
