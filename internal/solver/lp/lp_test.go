package lp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomProgram has rows that some point of zeros and ones meets.
func randomProgram(random *rand.Rand) *Program {
	n, m := 2+random.IntN(120), 1+random.IntN(300)
	p := &Program{Rows: NewMatrix(0), Cost: make([]float64, n)}
	x := make([]float64, n)
	for j := range x {
		x[j], p.Cost[j] = float64(random.IntN(2)), float64(random.IntN(20))+1e-4*random.Float64()
	}
	for i := range m {
		columns := random.Perm(n)[:1+random.IntN(min(n, 12))]
		plus := len(columns) - random.IntN(2)*random.IntN(len(columns))
		for _, part := range [][]int{columns[:plus], columns[plus:]} {
			for _, j := range part {
				p.Rows.Add(int32(j))
			}
			p.Rows.ClosePart()
		}
		value := p.Rows.Dot(i, x)
		p.Least, p.Equal = append(p.Least, min(value, 1)), append(p.Equal, value <= 1 && random.IntN(20) == 0)
	}
	return p
}

// values returns the cost of x, the bound that y proves, and how far x is from meeting the rows.
func (p *Program) values(at *Point) (cost, bound, violation float64) {
	columns := p.Rows.transpose(len(at.X))
	for j, x := range at.X {
		cost, bound = cost+x*p.Cost[j], bound+min(0, p.Cost[j]-columns.Dot(j, at.Y))
	}
	for i, y := range at.Y {
		short := p.Least[i] - p.Rows.Dot(i, at.X)
		if p.Equal[i] {
			short = math.Abs(short)
		} else if y < 0 {
			bound = math.NaN()
		}
		bound, violation = bound+y*p.Least[i], max(violation, short)
	}
	return cost, bound, violation
}

func inTurn(parts int, part func(i int)) {
	for i := range parts {
		part(i)
	}
}

func origin(p *Program) *Point {
	n, m := len(p.Cost), len(p.Least)
	return &Point{X: make([]float64, n), Y: make([]float64, m), Weight: 10, Columns: make([]Status, n), Rows: make([]Status, m)}
}

func TestSimplexProvesItsAnswerFromAnyStart(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := randomProgram(random)
		at := origin(p)
		for _, start := range []string{"the origin", "a damaged basis", "PDHG's point"} {
			_, optimal := p.Simplex(t.Context(), at, Limits{Objective: 1e9, Work: 1e10, Tolerance: 1e-8})
			if cost, bound, violation := p.values(at); !optimal || !(math.Abs(cost-bound) < 1e-4) || violation > 1e-5 {
				t.Fatalf("seed %d, from %s: optimal %t, cost %g, bound %g, violation %g", seed, start, optimal, cost, bound, violation)
			}
			for range 5 {
				at.Columns[random.IntN(len(at.X))] = 0
			}
			if start == "a damaged basis" {
				at = origin(p)
				p.PDHG(t.Context(), at, 30, inTurn)
			}
		}
	}
}

func TestPDHGComesNearTheOptimum(t *testing.T) {
	for seed := range uint64(30) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		at := origin(p)
		p.PDHG(t.Context(), at, 3000, inTurn)
		if cost, bound, violation := p.values(at); !(math.Abs(cost-bound) < 0.01*cost+0.01) || violation > 0.05 {
			t.Errorf("seed %d: cost %g, bound %g, violation %g", seed, cost, bound, violation)
		}
	}
}

func TestAProgramWithNoSolutionGetsABoundBeyondTheLimit(t *testing.T) {
	p := &Program{Rows: NewMatrix(0), Cost: []float64{3}, Least: []float64{1, 0}, Equal: make([]bool, 2)}
	p.Rows.Add(0)
	p.Rows.ClosePart()
	p.Rows.ClosePart()
	p.Rows.ClosePart()
	p.Rows.Add(0)
	p.Rows.ClosePart()
	at := origin(p)
	_, optimal := p.Simplex(t.Context(), at, Limits{Objective: 100, Work: 1e6, Tolerance: 1e-8})
	if _, bound, _ := p.values(at); optimal || !(bound > 100) {
		t.Errorf("optimal %t, bound %g", optimal, bound)
	}
}
