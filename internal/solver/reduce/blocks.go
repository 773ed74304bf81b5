package reduce

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// block is a biconnected component, rooted at the vertex by which every tree enters it.
type block struct {
	problem *core.Problem
	// whole has the number in the whole problem of each arc.
	whole []int32
}

// findBlocks returns the blocks of an undirected problem that a tree needs, each before those that
// hang from it. It returns nil unless they are two or more, of at most so many arcs each.
func findBlocks(p *core.Problem, mostArcs int) []block {
	order, parent, low := searchDeep(p)
	needed := slices.Clone(p.Required)
	for _, v := range slices.Backward(order[1:]) {
		needed[parent[v]] = needed[parent[v]] || needed[v]
	}
	// home is the block that has the edge above each vertex, counted from 1, and 0 if not needed.
	home, number, rank := make([]int32, p.Vertices()), make([]core.Vertex, p.Vertices()), make([]int32, p.Vertices())
	required := [][]bool{nil}
	for i, v := range order {
		rank[v] = int32(i)
		switch up := parent[v]; {
		case i == 0:
			continue
		case low[v] < rank[up]:
			home[v] = home[up]
		case needed[v]:
			if home[v], required = int32(len(required)), append(required, []bool{true}); up != p.Root {
				required[home[up]][number[up]] = true
			}
		}
		number[v], required[home[v]] = core.Vertex(len(required[home[v]])), append(required[home[v]], p.Required[v])
	}
	if len(required) <= 2 {
		return nil
	}
	byBlock := core.NewIndex(len(required), len(p.Arcs), func(i int) int32 {
		a := p.Arcs[i]
		if rank[a.Tail] > rank[a.Head] {
			return home[a.Tail]
		}
		return home[a.Head]
	})
	for b := 1; b < len(required); b++ {
		if len(byBlock.Of(int32(b))) > mostArcs {
			return nil
		}
	}
	blocks := make([]block, len(required)-1)
	for i := range blocks {
		b := int32(i + 1)
		blocks[i] = newBlock(p, byBlock.Of(b), required[b], func(v core.Vertex) core.Vertex {
			if home[v] != b {
				return 0
			}
			return number[v]
		})
	}
	return blocks
}

func newBlock(p *core.Problem, whole []int32, required []bool, number func(core.Vertex) core.Vertex) (b block) {
	arcs := make([]core.Arc, len(whole))
	for i, a := range whole {
		arcs[i] = p.Arcs[a]
		arcs[i].Tail, arcs[i].Head = number(arcs[i].Tail), number(arcs[i].Head)
	}
	b.problem, b.whole = core.New(0, required, nil, arcs)
	for i, given := range b.whole {
		b.whole[i] = whole[given]
	}
	return b
}

// searchDeep returns the vertices in depth-first order from the root, each one's parent, and the
// earliest place in that order that an edge from its subtree leads to.
func searchDeep(p *core.Problem) (order, parent []core.Vertex, low []int32) {
	n := p.Vertices()
	order, parent, low = []core.Vertex{p.Root}, make([]core.Vertex, n), make([]int32, n)
	rank, scanned := slices.Repeat([]int32{core.None}, n), make([]int32, n)
	parent[p.Root], rank[p.Root] = core.None, 0
	for v := p.Root; v != core.None; {
		first, end := p.In(v)
		if first+scanned[v] == end {
			if parent[v] != core.None {
				low[parent[v]] = min(low[parent[v]], low[v])
			}
			v = parent[v]
			continue
		}
		u := p.Arcs[first+scanned[v]].Tail
		if scanned[v]++; rank[u] != core.None {
			low[v] = min(low[v], rank[u])
			continue
		}
		parent[u], rank[u], low[u], order = v, int32(len(order)), int32(len(order)), append(order, u)
		v = u
	}
	return order, parent, low
}

// split returns a part for each block, or if there are none, the part itself.
func split(whole Part, blocks []block) []Part {
	if blocks == nil {
		return []Part{whole}
	}
	start := whole.Problem.ShortestTree(nil)
	if start == nil {
		return []Part{whole}
	}
	l := newBlockSums(whole, blocks, start)
	parts := make([]Part, len(blocks))
	for i, b := range blocks {
		parts[i] = Part{b.problem, blockRecord{l, i}}
	}
	return parts
}
