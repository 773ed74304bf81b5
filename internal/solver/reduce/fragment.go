package reduce

import "github.com/steiner-operator/steiner/internal/solver/core"

const (
	// maxTreeSize is the most vertices in a fragment.
	maxTreeSize = 32
	// maxDuals is the most duals that a fragment is held against.
	maxDuals = 3
)

// fragment is a small tree that is supposed to be part of the lightest tree, which has no other
// edges at its inner vertices. Those are never terminals. Nodes come after their parents.
type fragment struct {
	distanceCache
	duals []*detours

	nodes [maxTreeSize]node
	size  int
	// apart[i][j] is the bottleneck Steiner distance between two nodes.
	apart [maxTreeSize][maxTreeSize]int64
	// holds marks the fragment's vertices.
	holds []bool
	work  int64
}

type node struct {
	vertex         core.Vertex
	parent, degree int
	// weight is that of the edge to the parent, and total that of all edges up to this one.
	weight, total int64
	// For each dual, down is the reduced cost of all edges up to this one, directed away from the
	// first node, and turn is what changes if they are directed away from this node.
	down, turn [maxDuals]int64
}

func (f *fragment) start(v core.Vertex) {
	f.nodes[0], f.size, f.holds[v] = node{vertex: v, parent: core.None}, 1, true
}

// push adds the tail of an arc into a node. It leaves the distances to the caller.
func (f *fragment) push(parent int, arc int32) {
	last, above, n := &f.nodes[f.size-1], &f.nodes[parent], &f.nodes[f.size]
	n.vertex, n.parent, n.degree, n.weight, n.total = f.tail[arc], parent, 1, f.weight[arc], last.total+f.weight[arc]
	for k, d := range f.duals {
		down := d.reduced[f.Reverse[arc]]
		n.down[k], n.turn[k] = last.down[k]+down, above.turn[k]+d.reduced[arc]-down
	}
	above.degree++
	f.holds[n.vertex] = true
	f.size++
}

// truncate leaves so many nodes.
func (f *fragment) truncate(size int) {
	for ; f.size > size; f.size-- {
		n := &f.nodes[f.size-1]
		if f.holds[n.vertex] = false; n.parent != core.None {
			f.nodes[n.parent].degree--
		}
	}
}

// stretches describes the paths from one leaf to every node. A stretch is a part of a path that
// has no branch inside, so that the tree falls in just two without it.
type stretches struct {
	// first is the weight of the stretch that begins at the leaf, and longest of the longest.
	first, longest [maxTreeSize]int64
}

func (f *fragment) stretchesFrom(leaf int, s *stretches) {
	var last [maxTreeSize]int64
	var branched, done uint32
	step := func(from, to int, weight int64) {
		if f.nodes[from].degree > 2 {
			last[to], branched = weight, branched|1<<to
		} else {
			last[to], branched = last[from]+weight, branched|(branched>>from&1)<<to
		}
		if s.first[to], s.longest[to] = last[to], max(s.longest[from], last[to]); branched>>to&1 != 0 {
			s.first[to] = s.first[from]
		}
		done |= 1 << to
	}
	s.first[leaf], s.longest[leaf], done = 0, 0, 1<<leaf
	for i := leaf; i > 0; i = f.nodes[i].parent {
		step(i, f.nodes[i].parent, f.nodes[i].weight)
	}
	for i := 1; i < f.size; i++ {
		if done>>i&1 == 0 {
			step(f.nodes[i].parent, i, f.nodes[i].weight)
		}
	}
}

// spend is a lower bound on the reduced cost of a tree that has the fragment. The tree comes from
// the root to one leaf, and goes on from each of the others to a terminal.
type spend struct {
	// onward counts every leaf as one that leads on, and entry is the least that changes if one
	// of them is the way in.
	onward, entry int64
}

// spendWithout leaves out one leaf, which is about to get children.
func (f *fragment) spendWithout(leaf, dual int) spend {
	d, s := f.duals[dual], spend{onward: f.nodes[f.size-1].down[dual], entry: core.Infinite}
	for i := range f.size {
		if n := &f.nodes[i]; n.degree == 1 && i != leaf {
			s = s.plus(spend{d.to[n.vertex], d.from[n.vertex] + n.turn[dual] - d.to[n.vertex]})
		}
	}
	return s
}

// spendOf is the share of a child that an arc would give to a leaf.
func (f *fragment) spendOf(leaf int, arc int32, dual int) spend {
	d, v := f.duals[dual], f.tail[arc]
	onward := d.reduced[f.Reverse[arc]] + d.to[v]
	return spend{onward, d.from[v] + d.reduced[arc] + f.nodes[leaf].turn[dual] - onward}
}

func (s spend) plus(other spend) spend {
	return spend{s.onward + other.onward, min(s.entry, other.entry)}
}

func (s spend) least() int64 { return s.onward + s.entry }
