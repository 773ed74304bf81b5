package lp

import (
	"context"
	"math"
	"slices"
)

// Limits end the simplex method early.
type Limits struct {
	// Objective is a value that is as good as any higher one.
	Objective float64
	Work      int64
	// Tolerance is how far a reduced cost may be on the wrong side of zero.
	Tolerance float64
}

// Simplex improves a point's multipliers by the dual simplex method, with Forrest and Goldfarb's
// steepest edges and Harris's ratio test. It returns its work, and whether the point is optimal.
// If the program has no solution, it leaves multipliers whose value is beyond the limit.
//
// Ties among the costs make it stall, so the caller should perturb them.
func (p *Program) Simplex(ctx context.Context, at *Point, limits Limits) (work int64, optimal bool) {
	s := newSimplex(p, at, limits.Tolerance)
	s.refactor()
	outcome, excess := s.iterate(ctx, limits, math.MaxInt)
	if outcome == infeasible {
		s.exportRay(at, (limits.Objective-s.objective+1)/excess)
	} else {
		s.export(at)
	}
	return s.work, outcome == solved
}

// Probe raises the least value of each row from first on in turn, and returns by how much so many
// pivots from an optimal point then raise the objective, with its work. Those rows must be idle.
func (p *Program) Probe(ctx context.Context, at *Point, limits Limits, first int, least func(i int) float64, pivots int) (gains []float64, work int64) {
	s, budget := newSimplex(p, at, limits.Tolerance), limits.Work/int64(len(p.Least)-first)
	s.refactor()
	s.iterate(ctx, limits, math.MaxInt)
	s.saveNorms()
	base, status, direction, cost := s.objective, slices.Clone(s.status), slices.Clone(s.direction), slices.Clone(s.cost)
	for i := first; i < len(p.Least); i++ {
		copy(s.status, status)
		copy(s.direction, direction)
		copy(s.cost, cost)
		idle := p.Least[i]
		p.Least[i] = least(i - first)
		s.refactor()
		limits.Work = s.work + budget
		if outcome, _ := s.iterate(ctx, limits, pivots); outcome == infeasible {
			s.objective = limits.Objective
		}
		p.Least[i], gains = idle, append(gains, max(min(s.objective, limits.Objective)-base, 0))
	}
	return gains, s.work
}

type outcome int

const (
	stopped outcome = iota
	solved
	infeasible
)

// iterate pivots. If the program is infeasible, rho shows it, with a row that is out of bounds by excess.
func (s *simplex) iterate(ctx context.Context, limits Limits, pivots int) (end outcome, excess float64) {
	for i := 0; i < pivots && s.objective <= limits.Objective && s.work < limits.Work && (i%64 != 0 || ctx.Err() == nil); i++ {
		slot := s.leaving()
		if slot == none {
			return solved, 0
		}
		excess = s.basic[slot].value - clamp(s.basic[slot].value, 0, s.basic[slot].upper)
		s.multiplyRows()
		entering := s.entering(excess)
		if entering == none && len(s.updates) == 0 {
			return infeasible, excess
		}
		// An update that costs more in later solves than a new factorization would is the last.
		s.sinceFactor += int64(len(s.store))
		if entering == none || !s.exchange(slot, entering, excess) || len(s.updates) == maxUpdates || s.sinceFactor > s.factorizer.work {
			s.saveNorms()
			s.refactor()
		}
	}
	return stopped, 0
}

// leaving returns the slot that is farthest out of bounds for its norm, or none, and leaves its
// row of the inverse in rho.
func (s *simplex) leaving() int32 {
	for {
		best, bestScore := int32(none), 0.0
		for slot := range s.infeasible.all() {
			b := &s.basic[slot]
			excess := b.value
			if excess > 0 {
				excess -= b.upper
			}
			if excess*excess > bestScore*b.norm {
				best, bestScore = slot, excess*excess/b.norm
			}
			s.work += 3
		}
		if best == none {
			return none
		}
		s.rho.clear()
		s.rho.add(best, 1)
		s.solveTransposed(&s.rho, &s.combination)
		var norm float64
		for slot := range s.rho.used.all() {
			norm += s.rho.value[slot] * s.rho.value[slot]
		}
		s.work += int64(12*len(s.rho.used) + 3*len(s.row.used))
		// The norm of a new row is only a guess, which may have flattered it.
		guessed := s.basic[best].norm
		if s.basic[best].norm = norm; !(norm > 4*guessed) {
			return best
		}
	}
}

// entering returns the variable whose reduced cost runs out first, or none. Of those that tie
// within the tolerance, it takes the largest pivot.
func (s *simplex) entering(excess float64) int32 {
	const leastPivot = 1e-6
	sign, step := math.Copysign(1, excess), math.Inf(1)
	s.candidates = s.candidates[:0]
	for v := range s.row.used.all() {
		direction := float64(s.direction[v])
		if pivot := s.row.value[v] * direction * sign; pivot > leastPivot {
			if d := s.reduced[v] * direction; d <= step*pivot {
				s.candidates = append(s.candidates, entry{v, pivot})
				if d+s.tolerance < step*pivot {
					step = max(d+s.tolerance, 0) / pivot
				}
			}
		}
		s.work += 8
	}
	best := entry{at: none}
	for _, c := range s.candidates {
		if c.value > best.value && s.reduced[c.at]*float64(s.direction[c.at]) <= step*c.value {
			best = c
		}
	}
	return best.at
}

// exchange makes a variable basic in the place of the one at a slot. It reports false, and does
// nothing, if the inverse has lost its accuracy.
func (s *simplex) exchange(slot, entering int32, excess float64) bool {
	s.column.clear()
	s.addColumn(entering, 1)
	s.solve(&s.column, &s.spike)
	pivot := s.column.value[slot]
	if len(s.updates) > 0 && !(math.Abs(pivot-s.row.value[entering]) < 1e-7*math.Abs(pivot)) {
		return false
	}
	pivot = s.row.value[entering]

	if d := s.reduced[entering]; d*float64(s.direction[entering]) < 0 {
		s.cost[entering], s.reduced[entering] = s.cost[entering]-d, 0
	}
	dualStep := s.reduced[entering] / pivot
	for v := range s.row.used.all() {
		s.reduced[v] -= dualStep * s.row.value[v]
	}
	s.objective += dualStep * excess

	s.rho, s.tau = s.tau, s.rho
	s.tau.crowded = s.rho.crowded
	s.solve(&s.tau, nil)
	leaving, step := s.basic[slot], excess/pivot
	for i := range s.column.used.all() {
		b, ratio := &s.basic[i], s.column.value[i]/pivot
		b.norm = clamp(b.norm+ratio*(ratio*leaving.norm-2*s.tau.value[i]), 1e-4, math.MaxFloat32)
		s.setValue(i, b.value-step*s.column.value[i])
		s.work += 8
	}

	opened := s.replace(slot, s.spike, s.combination, pivot)
	s.basic[opened] = basicVariable{upper: s.upper[entering], norm: leaving.norm / (pivot * pivot), variable: entering}
	s.setValue(opened, max(0, -float64(s.direction[entering]))*s.upper[entering]+step)
	s.direction[entering], s.status[entering] = 0, Basic
	s.basic[slot].variable = none
	s.infeasible.remove(slot)

	v := leaving.variable
	s.status[v], s.reduced[v] = 0, -dualStep
	switch {
	case v >= s.n+s.m:
		s.cost[v] = 0
	case leaving.upper > 0:
		s.direction[v] = -int8(math.Copysign(1, excess))
	}
	return true
}

// exportRay exports multipliers that have gone a step along rho, in which nothing stops them.
// They keep no basis, so the next call starts from props.
func (s *simplex) exportRay(at *Point, step float64) {
	ray := s.rho.appendTo(nil)
	s.export(at)
	for _, e := range ray {
		i := s.slotRow[e.at]
		if at.Y[i] += step * e.value; at.Y[i] < 0 && !s.Equal[i] {
			at.Y[i] = 0
		}
	}
}
