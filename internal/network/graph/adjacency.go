package graph

import (
	"math/bits"
	"slices"
)

// Neighbour is the far end of an edge.
type Neighbour struct {
	To   Vertex
	Cost int64
}

// Adjacency lists the neighbours of each vertex, cheapest first.
type Adjacency [][]Neighbour

// listNeighbours gives each vertex an entry for each of its edges.
func listNeighbours[Entry any](vertices int, edges []Edge, entry func(to Vertex, cost int64) Entry) [][]Entry {
	degree := make([]int32, vertices)
	for _, e := range edges {
		degree[e.U]++
		degree[e.V]++
	}
	lists, free := make([][]Entry, vertices), make([]Entry, 2*len(edges))
	for v, d := range degree {
		lists[v], free = free[:0:d], free[d:]
	}
	for _, e := range edges {
		lists[e.U] = append(lists[e.U], entry(e.V, e.Cost))
		lists[e.V] = append(lists[e.V], entry(e.U, e.Cost))
	}
	return lists
}

// NewAdjacency indexes edges among the given number of vertices, at costs that an instance may have.
func NewAdjacency(vertices int, edges []Edge) Adjacency {
	adjacency := listNeighbours(vertices, edges, func(to Vertex, cost int64) Neighbour { return Neighbour{To: to, Cost: cost} })
	// Plain integers sort several times faster than pairs. The limit on costs leaves room for the vertex.
	shift := bits.Len(uint(vertices))
	var keys []int64
	for _, neighbours := range adjacency {
		keys = keys[:0]
		for _, next := range neighbours {
			keys = append(keys, next.Cost<<shift|int64(next.To))
		}
		slices.Sort(keys)
		for i, key := range keys {
			neighbours[i] = Neighbour{To: Vertex(key & (1<<shift - 1)), Cost: key >> shift}
		}
	}
	return adjacency
}

// Adjacency indexes the instance's edges, in O(edges log degree).
func (in *Instance) Adjacency() Adjacency { return NewAdjacency(in.Vertices(), in.Edges) }

// Unreachable is the hop count of a vertex that no path reaches. Two of them add without overflow.
const Unreachable int32 = 1 << 29

// Hops returns the fewest hops from any of the sources to each vertex.
func (a Adjacency) Hops(sources ...Vertex) []int32 {
	return countHops(a, func(next Neighbour) Vertex { return next.To }, sources)
}

// hopsFromRoot needs no costs, and so a quarter of the memory of an Adjacency and no sorting.
func (in *Instance) hopsFromRoot() []int32 {
	ends := listNeighbours(in.Vertices(), in.Edges, func(to Vertex, _ int64) Vertex { return to })
	return countHops(ends, func(to Vertex) Vertex { return to }, []Vertex{in.Root})
}

func countHops[Entry any](neighbours [][]Entry, vertex func(Entry) Vertex, sources []Vertex) []int32 {
	hops := slices.Repeat([]int32{Unreachable}, len(neighbours))
	queue := append(make([]Vertex, 0, len(neighbours)), sources...)
	for _, v := range sources {
		hops[v] = 0
	}
	for i := 0; i < len(queue) && len(queue)-len(sources) < len(hops)-1; i++ {
		u := queue[i]
		for _, next := range neighbours[u] {
			if v := vertex(next); hops[v] == Unreachable {
				hops[v] = hops[u] + 1
				queue = append(queue, v)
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
