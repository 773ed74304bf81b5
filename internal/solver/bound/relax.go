package bound

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/lp"
)

const (
	// trace is the least flow that counts as any.
	trace = 1e-4
	// The LP has as many arcs without flow as with, spareArcs more, and all whose reduced cost
	// is at most cheap times the weight. An arc that is not wanted stays for memory rounds.
	spareArcs, cheap, memory = 300, 0.05, 10
	// maxIdle is the number of rounds for which a row that does not matter is kept.
	maxIdle = 3
	// simplexWork bounds one call of the simplex method, so that threads and the tree search get their turns.
	simplexWork = 200e6
)

// startPivoting hands the LP from PDHG to the simplex method. PDHG comes near the optimum far
// sooner, but the simplex method ends at the very optimum, and at a vertex, which shows where to split.
func (s *subproblem) startPivoting() {
	s.pivoting, s.status = true, make([]lp.Status, len(s.flow))
	for a, flow := range s.flow {
		if flow > violation {
			s.status[a] = lp.Basic
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		if r.status = lp.Basic; r.multiplier != 0 || r.equal() {
			r.status = 0
		}
	}
}

// columns returns the arcs worth iterating on: those with flow, and those of least reduced cost.
// Short rows allow long steps, so a small LP converges in fewer iterations as well as in
// cheaper ones. The next certificate prices every arc, and so corrects the choice.
func (s *subproblem) columns() []int32 {
	var idle []float64
	for a, flow := range s.flow {
		if flow < trace && s.status[a] == 0 {
			idle = append(idle, s.reduced[a])
		}
	}
	threshold, extra := float64(core.Infinite), len(s.flow)-len(idle)+spareArcs
	if !s.graph.Exact() {
		extra *= 2
	}
	if extra < len(idle) {
		slices.Sort(idle)
		threshold = max(cheap*s.weight, idle[extra])
		s.work += int64(60 * len(idle))
	}
	var columns []int32
	for a, flow := range s.flow {
		if flow >= trace || s.status[a] != 0 || s.reduced[a] <= threshold {
			columns = append(columns, int32(a))
		}
	}
	return columns
}

// program returns the LP over some arcs, and where it stands.
func (s *subproblem) program(columns []int32) (*lp.Program, *lp.Point) {
	n, m := len(columns), len(s.rows)
	p := &lp.Program{Rows: lp.NewMatrix(s.entries() / 2), Cost: make([]float64, n), Least: make([]float64, m), Equal: make([]bool, m)}
	at := &lp.Point{X: make([]float64, n), Y: make([]float64, m), Columns: make([]lp.Status, n), Rows: make([]lp.Status, m), Weight: s.weight}
	column := slices.Repeat([]int32{core.None}, len(s.flow))
	for j, a := range columns {
		column[a], p.Cost[j], at.X[j], at.Columns[j] = int32(j), float64(s.graph.Arcs[a].Cost), s.flow[a], s.status[a]
	}
	for i, r := range s.rows {
		for _, part := range [2][]int32{r.plus, r.minus} {
			for _, a := range part {
				if column[a] != core.None {
					p.Rows.Add(column[a])
				}
			}
			p.Rows.ClosePart()
		}
		p.Least[i], p.Equal[i], at.Y[i], at.Rows[i] = float64(r.least), r.equal(), r.multiplier, r.status
	}
	s.work += int64(3 * s.entries())
	return p, at
}

// relax iterates on the LP, and updates the flow and the rows' multipliers. It reports false if
// the flow is not yet fit to cut off.
func (s *subproblem) relax(ctx context.Context, iterations int, ceiling int64) bool {
	columns := s.columns()
	p, at := s.program(columns)
	settled := true
	if s.pivoting {
		var work int64
		work, settled = p.Simplex(ctx, at, s.limits(p, columns, ceiling))
		s.work += work
	} else {
		s.work += p.PDHG(ctx, at, iterations, s.crew.each)
	}

	s.weight, s.flow, s.status = at.Weight, make([]float64, len(s.flow)), make([]lp.Status, len(s.flow))
	for j, a := range columns {
		s.flow[a], s.status[a] = at.X[j], at.Columns[j]
	}
	for i := range s.rows {
		r := &s.rows[i]
		switch r.multiplier, r.status = at.Y[i], at.Rows[i]; {
		case r.equal() || r.multiplier > 0 || s.pivoting && r.status == 0:
			r.idle = 0
		case !settled:
		case p.Rows.Dot(i, at.X) < p.Least[i]-trace:
			r.idle = 0
		default:
			r.idle++
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return r.idle > maxIdle })
	return settled
}

// limits readies a program for the simplex method. It breaks the ties among the costs, the same
// way in every round. All of that costs the bound less than a unit, where floating point allows.
func (s *subproblem) limits(p *lp.Program, columns []int32, ceiling int64) lp.Limits {
	g := s.graph
	size := max(min(0.05/float64(len(s.required)), 1e-4), 1e-11*s.weight)
	for j, a := range columns {
		noise := 1 + float64(mix(uint64(g.Origin[a]))>>40)/(1<<24)
		if tail := g.Arcs[a].Tail; !g.Exact() && g.Earlier[tail] != core.None {
			noise += float64(mix(uint64(g.Origin[a])<<32+uint64(g.Nodes[tail].Distance))>>40) / (1 << 24)
		}
		p.Cost[j] += size * noise
	}
	return lp.Limits{Objective: float64(ceiling)*(1+1e-12) + 0.5, Work: simplexWork, Tolerance: size / 100}
}

// objective returns the cost of the flow.
func (s *subproblem) objective() float64 {
	var sum float64
	for a, flow := range s.flow {
		sum += flow * float64(s.graph.Arcs[a].Cost)
	}
	return sum
}

// review updates how promising each arc is, from costs that have all but the oneParent rows priced
// in. An arc loses promise only slowly, or the LP would swing between two sets of arcs.
func (s *subproblem) review(d core.Dual) {
	reduced := make([]float64, len(s.reduced))
	for _, r := range s.rows {
		if r.oneParent {
			for _, a := range r.plus {
				reduced[a] -= r.multiplier
			}
			for _, a := range r.minus {
				reduced[a] += r.multiplier
			}
		}
	}
	drift, unit := cheap/memory*s.weight, 1/float64(d.Scale)
	for a := range reduced {
		now := reduced[a] + float64(d.Reduced[a])*unit
		switch {
		case s.flow[a] >= trace || !(now > 0):
			now = 0
		case now > s.reduced[a]+drift:
			now = s.reduced[a] + drift
		}
		reduced[a] = now
	}
	s.reduced = reduced
}
