package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// nearCount is how many of its nearest terminals each vertex knows. The root counts as one here.
const nearCount = 3

// nearTerminal is a path to a terminal that passes no other, and begins with the edge to next.
type nearTerminal struct {
	distance       int64
	terminal, next core.Vertex
}

// nearTerminals is in order of distance. Entries that are missing have a distance of far.
type nearTerminals [nearCount]nearTerminal

// findNearTerminals searches from all terminals at once. A terminal knows only itself.
func findNearTerminals(ctx context.Context, g *weighted, profits profits) []nearTerminals {
	near := make([]nearTerminals, g.Vertices())
	settled := make([]uint8, g.Vertices())
	var queue minheap.Heap
	for v := range core.Vertex(len(near)) {
		for i := range near[v] {
			near[v][i] = nearTerminal{distance: far, terminal: core.None}
		}
		if g.Required[v] {
			near[v][0] = nearTerminal{terminal: v, next: core.None}
			queue.Push(v, 0)
		}
	}
	for step := 1; queue.Len() > 0 && !interrupted(ctx, step); step++ {
		v, distance := queue.Pop()
		if settled[v] == nearCount || near[v][settled[v]].distance != distance {
			continue
		}
		path := near[v][settled[v]]
		settled[v]++
		for a, end := g.In(v); a < end; a++ {
			if u, d := g.tail[a], profits.through(v, path.next, g.tail[a], distance, g.weight[a]); !g.Required[u] && near[u].insert(nearTerminal{d, path.terminal, v}) {
				queue.Push(u, d)
			}
		}
	}
	return near
}

func (n *nearTerminals) insert(path nearTerminal) bool {
	at := 0
	for at < nearCount-1 && n[at].terminal != path.terminal {
		at++
	}
	if path.distance >= n[at].distance {
		return false
	}
	for ; at > 0 && n[at-1].distance > path.distance; at-- {
		n[at] = n[at-1]
	}
	n[at] = path
	return true
}

// avoiding returns the distance to a terminal by a path that does not begin with an edge to v.
func (n *nearTerminals) avoiding(v core.Vertex) int64 {
	for _, path := range n {
		if path.next != v {
			return path.distance
		}
	}
	return far
}

// terminalTree knows the longest link between two terminals in a minimum spanning tree of their
// distances. That is the longest link that Prim's algorithm adds from the one to the other.
type terminalTree struct {
	// rank is each terminal's place in Prim's order.
	rank []int32
	// longest[k][i] is the longest of the 2^k links from the i-th on.
	longest [][]int64
}

// newTerminalTree needs only the edges between the terminals' Voronoi regions (Mehlhorn, 1988).
func newTerminalTree(ctx context.Context, g *weighted, profits profits, near []nearTerminals) terminalTree {
	n := g.Vertices()
	regions := core.NewIndex(n+1, n, func(v int) int32 { return near[v][0].terminal + 1 })
	t := terminalTree{rank: slices.Repeat([]int32{core.None}, n)}
	link := slices.Repeat([]int64{far}, n)
	var links []int64
	var queue minheap.Heap
	for v, required := range g.Required {
		if required {
			queue.Push(core.Vertex(v), far)
		}
	}
	for queue.Len() > 0 && ctx.Err() == nil {
		terminal, length := queue.Pop()
		if t.rank[terminal] != core.None {
			continue
		}
		t.rank[terminal], links = int32(len(links)), append(links, length)
		for _, v := range regions.Of(terminal + 1) {
			for a, end := g.In(v); a < end; a++ {
				u := g.tail[a]
				own, other := near[v][0], near[u][0]
				if other.terminal == core.None || t.rank[other.terminal] != core.None {
					continue
				}
				d := profits.through(u, v, other.next, profits.through(v, own.next, u, own.distance, g.weight[a]), other.distance)
				if d < link[other.terminal] {
					link[other.terminal] = d
					queue.Push(other.terminal, d)
				}
			}
		}
	}
	t.longest = append(t.longest, links)
	for span := 1; span < len(links); span *= 2 {
		wider := make([]int64, len(links)-span)
		for i := range wider {
			wider[i] = max(links[i], links[i+span])
		}
		t.longest, links = append(t.longest, wider), wider
	}
	return t
}

func (t *terminalTree) bottleneck(a, b core.Vertex) int64 {
	if a == b {
		return 0
	}
	low, high := min(t.rank[a], t.rank[b]), max(t.rank[a], t.rank[b])
	k := bits.Len32(uint32(high-low)) - 1
	return max(t.longest[k][low+1], t.longest[k][high+1-1<<k])
}
