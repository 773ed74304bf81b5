package bound

import (
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// minimumSpanningTree is Prim's algorithm. Of equally cheap edges, a vertex takes the shallowest.
func minimumSpanningTree(in *graph.Instance, adjacency graph.Adjacency) graph.Tree {
	parents, joined := graph.NoParents(in.Vertices()), make([]bool, in.Vertices())
	cost, depth := make([]int64, in.Vertices()), make([]int32, in.Vertices())
	var queue minheap.Heap
	for queue.Push(in.Root, 0); queue.Len() > 0; {
		u, _ := queue.Pop()
		if joined[u] {
			continue
		}
		joined[u] = true
		for _, next := range adjacency[u] {
			v := next.To
			if !joined[v] && (parents[v] == graph.None || next.Cost < cost[v] || next.Cost == cost[v] && depth[u]+1 < depth[v]) {
				parents[v], cost[v], depth[v] = u, next.Cost, depth[u]+1
				queue.Push(v, next.Cost)
			}
		}
	}
	return in.Tree(parents)
}
