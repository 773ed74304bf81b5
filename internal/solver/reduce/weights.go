package reduce

import (
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// weighted is an undirected problem whose ties are broken. A lightest tree is a cheapest one, and
// every test asks for a strictly lighter alternative. So all that the tests find holds for one and
// the same tree, and no two of them can each remove the other's alternative.
type weighted struct {
	*core.Problem
	// tail repeats the arcs' tails, closer together.
	tail   []core.Vertex
	weight []int64
}

// far stands for a distance that is not known. A tree's worth of them add without overflow.
const far = core.Infinite / (2 * maxTreeSize)

// weigh breaks ties at random, but so that a path wins over a single edge of the same cost. It
// returns nil if the costs are too great to compute with.
func weigh(p *core.Problem, random *rand.Rand) *weighted {
	total := int64(1)
	for _, a := range p.Arcs {
		if total += min(a.Cost, far); total >= far {
			return nil
		}
	}
	// The discounts of two trees differ by less than one unit of cost.
	share := 4 * int64(p.Vertices())
	spread := min(far/(total+int64(len(p.Arcs)))/share, 1<<16)
	unit := max(spread*share, 1)
	g := &weighted{Problem: p, tail: make([]core.Vertex, len(p.Arcs)), weight: make([]int64, len(p.Arcs))}
	for i, a := range p.Arcs {
		if g.tail[i] = a.Tail; a.Tail > a.Head {
			continue
		}
		weight := a.Cost * unit
		if spread > 0 {
			weight -= spread + random.Int64N(spread)
		}
		weight = max(weight, -weight)
		g.weight[i], g.weight[p.Reverse[i]] = weight, weight
	}
	return g
}

func (g *weighted) degree(v core.Vertex) int {
	first, end := g.In(v)
	return int(end - first)
}
