package reduce

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// spanningTree is a minimum spanning tree of all that the root reaches.
type spanningTree struct {
	// up is the arc from each vertex to its parent, or None.
	up    []int32
	depth []int32
}

func newSpanningTree(ctx context.Context, g *weighted) spanningTree {
	t := spanningTree{up: slices.Repeat([]int32{core.None}, g.Vertices()), depth: make([]int32, g.Vertices())}
	joined := make([]bool, g.Vertices())
	var queue minheap.Heap
	queue.Push(g.Root, 0)
	for step := 1; queue.Len() > 0 && !interrupted(ctx, step); step++ {
		v, _ := queue.Pop()
		if joined[v] {
			continue
		}
		joined[v] = true
		for a, end := g.In(v); a < end; a++ {
			if u := g.tail[a]; !joined[u] && (t.up[u] == core.None || g.weight[a] < g.weight[t.up[u]]) {
				t.up[u], t.depth[u] = a, t.depth[v]+1
				queue.Push(u, g.weight[a])
			}
		}
	}
	return t
}

func (t spanningTree) has(g *weighted, a int32) bool {
	return t.up[g.tail[a]] == a || t.up[g.Arcs[a].Head] == g.Reverse[a]
}

// replacements returns, for the edge above each vertex, the weight of the lightest other edge
// across the cut that it makes, or far.
func (t spanningTree) replacements(ctx context.Context, g *weighted) []int64 {
	var chords minheap.Heap
	for a, arc := range g.Arcs {
		if arc.Tail < arc.Head && t.depth[arc.Tail]+t.depth[arc.Head] > 0 && !t.has(g, int32(a)) {
			chords.Push(int32(a), g.weight[a])
		}
	}
	replacement, covered := slices.Repeat([]int64{far}, g.Vertices()), newDisjointSets(g.Vertices())
	for step, left := 1, g.Vertices()-1; left > 0 && chords.Len() > 0 && !interrupted(ctx, step); step++ {
		a, weight := chords.Pop()
		for u, v := covered.find(g.tail[a]), covered.find(g.Arcs[a].Head); u != v; u = covered.find(u) {
			if t.depth[u] < t.depth[v] {
				u, v = v, u
			}
			replacement[u], covered[u] = weight, g.Arcs[t.up[u]].Head
			left--
		}
	}
	return replacement
}

// shortLinks returns the edges that lie on a path between two terminals that is lighter than any
// other edge across some cut between those. This is Duin and Volgenant's nearest special vertex
// test, of which the nearest vertex and short links tests are cases.
func shortLinks(g *weighted, near []nearTerminals, t spanningTree, replacement []int64) (links []int32) {
	for u, a := range t.up {
		if a == core.None {
			continue
		}
		if v := g.Arcs[a].Head; near[u].avoiding(v)+g.weight[a]+near[v].avoiding(core.Vertex(u)) < replacement[u] {
			links = append(links, a)
		}
	}
	return links
}
