package lp

import (
	"context"
	"math"
)

// side is the primal or the dual half of an iterate.
type side struct {
	// value is the last step's result. point is where the next step starts, and anchor is
	// where the last restart did.
	value, point, anchor []float64
	// step is each coordinate's step size before the weight.
	step []float64
}

func newSide(value []float64, m *Matrix) side {
	s := side{value: value, point: make([]float64, len(value)), anchor: make([]float64, len(value)), step: make([]float64, len(value))}
	for i := range value {
		s.step[i] = 1 / float64(max(m.length(i), 1))
	}
	s.restart()
	return s
}

// restart moves the anchor, and returns how far.
func (s side) restart() float64 {
	var moved float64
	for i, value := range s.value {
		moved += (value - s.anchor[i]) * (value - s.anchor[i]) / s.step[i]
	}
	copy(s.point, s.value)
	copy(s.anchor, s.value)
	return math.Sqrt(moved)
}

// hybrid is the state of PDHG.
type hybrid struct {
	*Program
	weight float64
	each   Each
	// lengths has a place for each part of a step.
	lengths []float64
}

// Each calls part for 0 to parts−1, perhaps on several threads, and waits for them all.
type Each func(parts int, part func(i int))

// A step falls into parts of at least so many entries. Their number does not depend on the threads, so no result does.
const entriesPerPart, mostParts = 16_000, 32

// inParts divides so many lines among the parts, and adds up what they return.
func (p *hybrid) inParts(lines int, step func(from, to int) float64) (sum float64) {
	parts := len(p.lengths)
	p.each(parts, func(i int) { p.lengths[i] = step(i*lines/parts, (i+1)*lines/parts) })
	for _, length := range p.lengths {
		sum += length
	}
	return sum
}

// PDHG improves a point by so many iterations, and returns its work. It is quick to come near the
// optimum of a program with short paths, however degenerate, but slow to reach it.
func (p *Program) PDHG(ctx context.Context, at *Point, iterations int, each Each) int64 {
	h := hybrid{Program: p, weight: at.Weight, each: each, lengths: make([]float64, min(1+len(p.Rows.index)/entriesPerPart, mostParts))}
	done := h.solve(ctx, at.X, at.Y, iterations)
	at.Weight = h.weight
	return int64(done+4) * int64(len(p.Rows.index)+3*len(at.X)+3*len(at.Y))
}

// solve improves x and y in place, by the restarted, reflected Halpern form of the primal-dual
// hybrid gradient method (Lu and Yang, 2024), with diagonal steps. It returns the iterations made.
func (p *hybrid) solve(ctx context.Context, x, y []float64, iterations int) int {
	columns := p.Rows.transpose(len(x))
	primal, dual := newSide(x, &columns), newSide(y, &p.Rows)
	reflected := make([]float64, len(x))
	var first, previous float64
	age := 0
	for done := range iterations {
		pull := 1 / float64(age+2)
		primalLength := p.inParts(len(x), func(from, to int) float64 {
			return p.primalStep(from, to, &columns, primal, dual.point, reflected, pull)
		})
		dualLength := p.inParts(len(y), func(from, to int) float64 { return p.dualStep(from, to, dual, reflected, pull) })
		residual := math.Sqrt(primalLength*p.weight + dualLength/p.weight)
		if residual < 1e-11*math.Sqrt(p.weight) || ctx.Err() != nil {
			return done + 1
		}
		if age++; age == 1 {
			first = residual
		}
		const minAge, weightResponse = 24, 0.15
		if age >= minAge && (residual < 0.2*first || residual < 0.8*first && residual > previous || float64(age) > 0.36*float64(done)) {
			if dx, dy := primal.restart(), dual.restart(); dx > 1e-9 && dy > 1e-9*p.weight {
				p.weight *= math.Pow(min(max(dy/dx/p.weight, 0.25), 4), weightResponse)
			}
			age = 0
		}
		previous = residual
	}
	return iterations
}

// primalStep returns the squared length of its step, as dualStep does.
func (p *hybrid) primalStep(first, end int, columns *Matrix, x side, y, reflected []float64, pull float64) float64 {
	var length float64
	scale := 1 / p.weight
	for j := first; j < end; j++ {
		from := x.point[j]
		to := clamp(from-scale*x.step[j]*(p.Cost[j]-columns.Dot(j, y)), 0, 1)
		length += (to - from) * (to - from) * float64(columns.length(j))
		x.value[j], reflected[j] = to, 2*to-from
		x.point[j] = reflected[j] + pull*(x.anchor[j]-reflected[j])
	}
	return length
}

func (p *hybrid) dualStep(first, end int, y side, x []float64, pull float64) float64 {
	var length float64
	for i := first; i < end; i++ {
		from := y.point[i]
		to := from + p.weight*y.step[i]*(p.Least[i]-p.Rows.Dot(i, x))
		if to < 0 && !p.Equal[i] {
			to = 0
		}
		length += (to - from) * (to - from) * float64(p.Rows.length(i))
		y.value[i] = to
		y.point[i] = 2*to - from + pull*(y.anchor[i]-2*to+from)
	}
	return length
}

// clamp is quicker than min and max, which must order NaNs and signed zeros.
func clamp(value, least, most float64) float64 {
	if value < least {
		return least
	}
	if value > most {
		return most
	}
	return value
}
