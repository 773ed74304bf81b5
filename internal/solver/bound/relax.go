package bound

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

const (
	// trace is the least flow that counts as any.
	trace = 1e-4
	// The core has as many arcs without flow as with, spareArcs more, and all whose reduced cost
	// is at most cheap times the weight. An arc that is not wanted stays for memory rounds.
	spareArcs, cheap, memory = 300, 0.05, 10
	// maxIdle is the number of rounds for which a row that does not matter is kept.
	maxIdle = 3
)

// core returns the arcs worth iterating on: those with flow, and those of least reduced cost.
// Short rows allow long steps, so a small core converges in fewer iterations as well as in
// cheaper ones. The next certificate prices every arc, and so corrects the choice.
func (s *subproblem) core() []int32 {
	var idle []float64
	for a, flow := range s.flow {
		if flow < trace {
			idle = append(idle, s.reduced[a])
		}
	}
	slices.Sort(idle)
	threshold := float64(infinite)
	if extra := len(s.flow) - len(idle) + spareArcs; extra < len(idle) {
		threshold = max(cheap*s.weight, idle[extra])
	}
	var core []int32
	for a, flow := range s.flow {
		if flow >= trace || s.reduced[a] <= threshold {
			core = append(core, int32(a))
		}
	}
	s.work += int64(30 * len(idle))
	return core
}

// relax iterates on the LP over the core, and updates flow and the rows' multipliers.
func (s *subproblem) relax(ctx context.Context, core []int32, iterations int) {
	const outside = -1
	column := slices.Repeat([]int32{outside}, len(s.flow))
	p := program{weight: s.weight, cost: make([]float64, len(core)), rows: signed{start: []int32{0}}}
	x := make([]float64, len(core))
	for j, a := range core {
		column[a], p.cost[j], x[j] = int32(j), float64(s.graph.Arcs[a].Cost), s.flow[a]
	}
	var y []float64
	add := func(r row) {
		for _, part := range [2][]int32{r.plus, r.minus} {
			for _, a := range part {
				if column[a] != outside {
					p.rows.index = append(p.rows.index, column[a])
				}
			}
			p.rows.closePart()
		}
		p.least, y = append(p.least, float64(r.least)), append(y, r.multiplier)
	}
	for _, r := range s.rows {
		add(r)
	}

	// Each vertex has at most one parent. These rows are not kept: a certificate solves them exactly.
	var arcs, priced []int32
	for _, required := range [2]bool{false, true} {
		p.equalFrom = len(y)
		for v := range graph.Vertex(len(s.required)) {
			if s.required[v] != required || v == s.root() {
				continue
			}
			if arcs = s.appendEntering(arcs[:0], v); required {
				add(row{plus: arcs, least: 1, multiplier: s.price[v]})
			} else if s.price[v] < 0 || s.total(arcs) > 1+trace {
				add(row{minus: arcs, least: -1, multiplier: -s.price[v]})
			} else {
				continue
			}
			priced = append(priced, v)
		}
	}

	done := p.solve(ctx, x, y, iterations)
	s.work += int64(s.entries() + done*(len(p.rows.index)+3*len(x)+3*len(y)))
	s.weight, s.flow = p.weight, make([]float64, len(s.flow))
	for j, a := range core {
		s.flow[a] = x[j]
	}
	s.price = make([]float64, len(s.price))
	for i, v := range priced {
		s.price[v] = y[len(s.rows)+i] * p.least[len(s.rows)+i]
	}
	for i := range s.rows {
		r := &s.rows[i]
		if r.multiplier, r.idle = y[i], r.idle+1; y[i] > 0 || p.rows.dot(i, x) < p.least[i]-trace {
			r.idle = 0
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return r.idle > maxIdle })
}

func (s *subproblem) appendEntering(arcs []int32, v graph.Vertex) []int32 {
	for first, end := range s.entering(v) {
		for a := first; a < end; a++ {
			arcs = append(arcs, a)
		}
	}
	return arcs
}

func (s *subproblem) total(arcs []int32) float64 {
	var sum float64
	for _, a := range arcs {
		sum += s.flow[a]
	}
	return sum
}

// objective returns the cost of the flow.
func (s *subproblem) objective() float64 {
	var sum float64
	for a, flow := range s.flow {
		sum += flow * float64(s.graph.Arcs[a].Cost)
	}
	return sum
}

// review updates how promising each arc is, from costs that have the rows priced in. An arc
// loses promise only slowly, or the core would swing between two sets of arcs.
func (s *subproblem) review(d dual) {
	drift := cheap / memory * s.weight
	reduced := make([]float64, len(s.reduced))
	for a, arc := range s.graph.Arcs {
		now := float64(d.reduced[a])/float64(d.scale) - s.price[s.graph.Nodes[arc.Head].Vertex]
		if s.flow[a] >= trace {
			now = 0
		}
		reduced[a] = clamp(now, 0, s.reduced[a]+drift)
	}
	s.reduced = reduced
}
