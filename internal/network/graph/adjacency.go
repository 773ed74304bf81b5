package graph

import (
	"cmp"
	"slices"
)

// Neighbour is the far end of an edge.
type Neighbour struct {
	To   Vertex
	Cost int64
}

// Adjacency lists the neighbours of each vertex, cheapest first.
type Adjacency [][]Neighbour

// NewAdjacency indexes edges among the given number of vertices.
func NewAdjacency(vertices int, edges []Edge) Adjacency {
	degree := make([]int32, vertices)
	for _, e := range edges {
		degree[e.U]++
		degree[e.V]++
	}
	adjacency, free := make(Adjacency, vertices), make([]Neighbour, 2*len(edges))
	for v, d := range degree {
		adjacency[v], free = free[:0:d], free[d:]
	}
	for _, e := range edges {
		adjacency[e.U] = append(adjacency[e.U], Neighbour{To: e.V, Cost: e.Cost})
		adjacency[e.V] = append(adjacency[e.V], Neighbour{To: e.U, Cost: e.Cost})
	}
	for _, neighbours := range adjacency {
		slices.SortFunc(neighbours, func(a, b Neighbour) int {
			if a.Cost != b.Cost {
				return cmp.Compare(a.Cost, b.Cost)
			}
			return cmp.Compare(a.To, b.To)
		})
	}
	return adjacency
}

// Adjacency indexes the instance's edges, in O(edges log degree).
func (in *Instance) Adjacency() Adjacency { return NewAdjacency(in.Vertices(), in.Edges) }

// Unreachable is the hop count of a vertex that no path reaches. Two of them add without overflow.
const Unreachable int32 = 1 << 29

// Hops returns the fewest hops from any of the sources to each vertex.
func (a Adjacency) Hops(sources ...Vertex) []int32 {
	hops := slices.Repeat([]int32{Unreachable}, len(a))
	queue := append(make([]Vertex, 0, len(a)), sources...)
	for _, v := range sources {
		hops[v] = 0
	}
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		for _, next := range a[u] {
			if hops[next.To] == Unreachable {
				hops[next.To] = hops[u] + 1
				queue = append(queue, next.To)
			}
		}
	}
	return hops
}

// ShallowestParents returns, for each vertex that the root reaches, its cheapest neighbour
// among those one hop nearer to the root. These parents meet every hop limit that can be met.
func (a Adjacency) ShallowestParents(root Vertex) Parents {
	hops, parents := a.Hops(root), NoParents(len(a))
	for v, neighbours := range a {
		for _, next := range neighbours {
			if hops[next.To] < hops[v] {
				parents[v] = next.To
				break
			}
		}
	}
	return parents
}
