package subsets

import (
	"math"
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// beyond is above the scaled cost of every tree of interest. Two of them add within an int32.
const beyond = 1<<30 - 1

// potentials is a dual solution on the layers. A terminal's potential is zero at its own nodes,
// greatest at the root, and never lower at a vertex's later node than at an earlier one. Along a
// copy of an arc, the potentials that fall do so by no more than its cost in all; the rest is its
// reduced cost. So the nodes below each height are a cut, which every tree enters.
//
// Costs are scaled by a power of two, and rounded down, to make the most of 32 bits.
type potentials struct {
	*layers
	up, down int
	// heights has a row for each node and a column for each terminal.
	heights []int32
	reduced []int32
	// value is the sum of the root's heights, and a bound on every tree.
	value int64
	// approach is each node's distance from the root in reduced costs, or an earlier node's if less.
	approach []int32
}

// newPotentials returns zeros, scaled for trees that cost at most ceiling.
func newPotentials(g *layers, ceiling int64) *potentials {
	spare := 29 - bits.Len64(uint64(ceiling))
	d := &potentials{
		layers: g, up: max(spare, 0), down: max(-spare, 0),
		heights: make([]int32, g.nodes()*len(g.Terminals)), reduced: make([]int32, len(g.copies)), approach: make([]int32, g.nodes()),
	}
	for c, x := range g.copies {
		d.reduced[c] = int32(d.scaled(g.Arcs[x.arc].Cost))
	}
	return d
}

func (d *potentials) scaled(cost int64) int64 { return min(min(cost>>d.down, beyond)<<d.up, beyond) }

// unscaled returns the least cost that a scaled bound allows.
func (d *potentials) unscaled(bound int64) int64 {
	return (min(bound, beyond) + 1<<d.up - 1) >> d.up << d.down
}

func (d *potentials) row(node int32) []int32 {
	k := len(d.Terminals)
	return d.heights[int(node)*k:][:k]
}

// price finds the value and the reduced costs from the heights.
func (d *potentials) price() (work int64) {
	d.value = 0
	for _, height := range d.row(d.first[d.Root]) {
		d.value += int64(height)
	}
	for node := range int32(d.nodes()) {
		below := d.row(node)
		for c := d.firstCopy[node]; c < d.firstCopy[node+1]; c++ {
			reduced := int32(d.scaled(d.Arcs[d.copies[c].arc].Cost))
			for t, height := range d.row(d.copies[c].tail)[:len(below)] {
				reduced -= max(height-below[t], 0)
			}
			d.reduced[c] = reduced
		}
	}
	return int64(len(d.copies) * (6 + len(d.Terminals)))
}

// measure finds approach.
func (d *potentials) measure() (work int64) {
	head := make([]int32, len(d.copies))
	for node := range int32(d.nodes()) {
		for c := d.firstCopy[node]; c < d.firstCopy[node+1]; c++ {
			head[c] = node
		}
		d.approach[node] = beyond
	}
	out := core.NewIndex(d.nodes(), len(d.copies), func(c int) int32 { return d.copies[c].tail })
	var queue minheap.Heap
	d.approach[d.first[d.Root]] = 0
	for queue.Push(d.first[d.Root], 0); queue.Len() > 0; {
		node, at := queue.Pop()
		if at > int64(d.approach[node]) {
			continue
		}
		for _, c := range out.Of(node) {
			if next := int32(at) + d.reduced[c]; next < d.approach[head[c]] {
				d.approach[head[c]] = next
				queue.Push(head[c], int64(next))
			}
		}
	}
	for v := range core.Vertex(d.Vertices()) {
		for node := d.first[v]; node < d.last(v); node++ {
			d.approach[node+1] = min(d.approach[node+1], d.approach[node])
		}
	}
	return int64(100*d.nodes() + 15*len(d.copies))
}

// share is a terminal of a set, and the height from which its cuts hold one that is not of the set.
type share struct{ terminal, height int32 }

// shares reuses its last argument.
func (d *potentials) shares(set uint64, shares []share) []share {
	shares = slices.Grow(shares[:0], 64)
	for rest := set; rest != 0; rest &= rest - 1 {
		shares = append(shares, share{terminal: int32(bits.TrailingZeros64(rest)), height: math.MaxInt32})
	}
	for t, v := range d.Terminals {
		if set>>t&1 == 0 {
			row := d.row(d.last(v))
			for i, s := range shares {
				shares[i].height = min(s.height, row[s.terminal])
			}
		}
	}
	return shares
}

// future bounds the scaled cost of a tree that reaches a node, or an earlier one, and the terminals
// outside a set. It enters every cut but those that hold none of these, and pays the reduced costs
// on its way to the node.
func (d *potentials) future(node int32, shares []share) int64 {
	row, future := d.row(node), d.value+int64(d.approach[node])
	for _, s := range shares {
		future -= int64(min(row[s.terminal], s.height))
	}
	return future
}

// excess is what a subtree costs above the cuts that it must enter. Those of subtrees with no
// terminal in common add up, with value, to no more than the scaled cost of a tree that has them.
func (d *potentials) excess(cost int64, node int32, shares []share) int32 {
	row, excess := d.row(node), d.scaled(cost)
	for _, s := range shares {
		excess -= int64(row[s.terminal])
	}
	return int32(excess)
}
