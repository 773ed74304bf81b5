package subsets

import (
	"math/bits"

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
// To make the most of 32 bits, an arc's cost here is net of its head's toll, and is scaled by a
// power of two and rounded down.
type potentials struct {
	*layers
	// toll is the cheapest arc into each terminal, which every tree pays, and tolls is their sum.
	toll     []int64
	tolls    int64
	up, down int
	// heights has a row for each node and a column for each terminal.
	heights []int32
	reduced []int32
	// value is the sum of the root's heights, and a bound on every tree's scaled cost.
	value int64
	// approach is each node's distance from the root in reduced costs, or an earlier node's if less.
	approach []int32
}

// newPotentials returns zeros, scaled for trees that cost at most ceiling.
func newPotentials(g *layers, ceiling int64) *potentials {
	d := &potentials{
		layers: g, toll: make([]int64, g.Vertices()),
		heights: make([]int32, g.nodes()*len(g.Terminals)), reduced: make([]int32, len(g.copies)), approach: make([]int32, g.nodes()),
	}
	for _, v := range g.Terminals {
		cheapest, _ := g.In(v)
		d.toll[v] = g.Arcs[cheapest].Cost
		d.tolls += d.toll[v]
	}
	spare := 29 - bits.Len64(uint64(max(ceiling-d.tolls, 0)))
	d.up, d.down = max(spare, 0), max(-spare, 0)
	for c, x := range g.copies {
		d.reduced[c] = d.cost(x.arc)
	}
	return d
}

func (d *potentials) scaled(net int64) int64 { return min(min(net>>d.down, beyond)<<d.up, beyond) }

func (d *potentials) cost(a int32) int32 {
	return int32(d.scaled(d.Arcs[a].Cost - d.toll[d.Arcs[a].Head]))
}

// budget returns the most scaled cost of a tree that costs at most ceiling.
func (d *potentials) budget(ceiling int64) int64 { return d.scaled(max(ceiling-d.tolls, -1)) }

// bound returns the least cost of a tree that has at least some scaled cost.
func (d *potentials) bound(value int64) int64 {
	return d.tolls + (min(value, beyond)+1<<d.up-1)>>d.up<<d.down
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
			reduced := d.cost(d.copies[c].arc)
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

// credit is what a set of terminals takes off the rest of a tree.
type credit struct {
	set   uint64
	tolls int64
	// members has the set's terminals. From its height on, a member's cuts hold one that is not.
	members []member
}

type member struct{ terminal, height int32 }

// reckon fills in a set's credit.
func (d *potentials) reckon(set uint64, c *credit) (work int64) {
	c.set, c.tolls, c.members = set, 0, c.members[:0]
	for rest := set; rest != 0; rest &= rest - 1 {
		t := bits.TrailingZeros64(rest)
		c.tolls, c.members = c.tolls+d.toll[d.Terminals[t]], append(c.members, member{terminal: int32(t), height: beyond})
	}
	for t, v := range d.Terminals {
		if set>>t&1 == 0 {
			row := d.row(d.last(v))
			for i, m := range c.members {
				c.members[i].height = min(m.height, row[m.terminal])
			}
		}
	}
	return int64((8 + len(c.members)) * len(d.Terminals))
}

// spent returns a label's scaled cost. It has paid the tolls of its terminals but for its own vertex.
func (d *potentials) spent(l *label, c *credit) int64 {
	net := l.cost - c.tolls
	if d.bit[l.vertex]&c.set != 0 {
		net += d.toll[l.vertex]
	}
	return d.scaled(net)
}

// outlook bounds the scaled cost of a tree that has a label. The rest of it reaches the label's
// node, or an earlier one, and the terminals outside the set. So it enters every cut but those that
// hold none of these, and pays the reduced costs on its way to the node.
func (d *potentials) outlook(l *label, node int32, c *credit) int64 {
	row, outlook := d.row(node), d.spent(l, c)+d.value+int64(d.approach[node])
	for _, m := range c.members {
		outlook -= int64(min(row[m.terminal], m.height))
	}
	return outlook
}

// excess is what a label has spent above the cuts that it must enter. Those of labels with no
// terminal in common add up, with value, to no more than the scaled cost of a tree that has them.
func (d *potentials) excess(l *label, node int32, c *credit) int32 {
	row, excess := d.row(node), d.spent(l, c)
	for _, m := range c.members {
		excess -= int64(row[m.terminal])
	}
	return int32(excess)
}
