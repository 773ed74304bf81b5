package bound

import (
	"context"
	"math"
)

// signed is a sparse matrix of +1 and −1. Line i has its +1s at index[start[2i]:start[2i+1]]
// and its −1s from there to start[2i+2].
type signed struct{ start, index []int32 }

func (m *signed) lines() int { return len(m.start) / 2 }

func (m *signed) length(line int) int32 { return m.start[2*line+2] - m.start[2*line] }

// closePart ends the +1s or the −1s of the last line.
func (m *signed) closePart() { m.start = append(m.start, int32(len(m.index))) }

func (m *signed) dot(line int, vector []float64) float64 {
	var sum float64
	middle := m.start[2*line+1]
	for _, i := range m.index[m.start[2*line]:middle] {
		sum += vector[i]
	}
	for _, i := range m.index[middle:m.start[2*line+2]] {
		sum -= vector[i]
	}
	return sum
}

func (m *signed) transpose(columns int) signed {
	t := signed{start: make([]int32, 2*columns+2), index: make([]int32, len(m.index))}
	for part := range 2 * m.lines() {
		for _, j := range m.index[m.start[part]:m.start[part+1]] {
			t.start[2*int(j)+part%2+2]++
		}
	}
	for part := 1; part < len(t.start); part++ {
		t.start[part] += t.start[part-1]
	}
	for part := range 2 * m.lines() {
		for _, j := range m.index[m.start[part]:m.start[part+1]] {
			next := &t.start[2*int(j)+part%2+1]
			t.index[*next] = int32(part / 2)
			*next++
		}
	}
	t.start = t.start[:2*columns+1]
	return t
}

// side is the primal or the dual half of an iterate.
type side struct {
	// value is the last step's result. point is where the next step starts, and anchor is
	// where the last restart did.
	value, point, anchor []float64
	// step is each coordinate's step size before the weight.
	step []float64
}

func newSide(value []float64, m *signed) side {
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

// program is: minimise cost·x, with rows·x ≥ least and 0 ≤ x ≤ 1. Rows from equalFrom on hold
// with equality.
type program struct {
	rows        signed
	cost, least []float64
	equalFrom   int
	// weight trades the primal step against the dual one. It has the unit of cost.
	weight float64
}

// solve improves x and y in place, by the restarted, reflected Halpern form of the primal-dual
// hybrid gradient method (Lu and Yang, 2024), with diagonal steps. It returns the iterations made.
func (p *program) solve(ctx context.Context, x, y []float64, iterations int) int {
	columns := p.rows.transpose(len(x))
	primal, dual := newSide(x, &columns), newSide(y, &p.rows)
	reflected := make([]float64, len(x))
	var first, previous float64
	age := 0
	for done := range iterations {
		pull := 1 / float64(age+2)
		residual := math.Sqrt(p.primalStep(&columns, primal, dual.point, reflected, pull)*p.weight +
			p.dualStep(dual, reflected, pull)/p.weight)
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
func (p *program) primalStep(columns *signed, x side, y, reflected []float64, pull float64) float64 {
	var length float64
	scale := 1 / p.weight
	for j, from := range x.point {
		to := clamp(from-scale*x.step[j]*(p.cost[j]-columns.dot(j, y)), 0, 1)
		length += (to - from) * (to - from) * float64(columns.length(j))
		x.value[j], reflected[j] = to, 2*to-from
		x.point[j] = reflected[j] + pull*(x.anchor[j]-reflected[j])
	}
	return length
}

func (p *program) dualStep(y side, x []float64, pull float64) float64 {
	var length float64
	for i, from := range y.point {
		to := from + p.weight*y.step[i]*(p.least[i]-p.rows.dot(i, x))
		if to < 0 && i < p.equalFrom {
			to = 0
		}
		length += (to - from) * (to - from) * float64(p.rows.length(i))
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
