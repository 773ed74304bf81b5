package lp

// simplex is the state of the dual simplex method. Variables are numbered: the n columns, then
// each row's slack, then each row's prop.
//
// A prop is a second slack, fixed at zero, whose cost holds a row's multiplier where it is until
// some column can. With props any multipliers are a start, whatever has happened to the basis.
type simplex struct {
	*Program
	inverse
	columns    Matrix
	factorizer *factorizer
	n, m       int32

	// These are by variable. cost is the program's, shifted wherever rounding calls for it.
	cost, reduced, upper []float64
	// direction is the way in which a variable can move: +1, −1, or 0 if it is basic or fixed.
	direction []int8
	status    []Status

	// These are by slot. infeasible holds the slots whose value is out of bounds.
	basic       []basicVariable
	infeasible  bitset
	objective   float64
	tolerance   float64
	sinceFactor int64

	rho, column, tau, row vector
	spike, combination    []entry
	candidates            []entry
}

type basicVariable struct {
	value, upper, norm float64
	variable           int32
}

// feasibility is how far a value may be beyond its bounds.
const feasibility = 1e-7

func newSimplex(p *Program, at *Point, tolerance float64) *simplex {
	n, m := len(at.X), len(at.Y)
	slots := m + maxUpdates
	s := &simplex{
		Program: p, inverse: newInverse(m), columns: p.Rows.transpose(n), n: int32(n), m: int32(m), tolerance: tolerance,
		cost: make([]float64, n+2*m), reduced: make([]float64, n+2*m), upper: make([]float64, n+2*m),
		direction: make([]int8, n+2*m), status: make([]Status, n+2*m), basic: make([]basicVariable, slots), infeasible: newBitset(slots),
		rho: newVector(slots), column: newVector(slots), tau: newVector(slots), row: newVector(n + m),
	}
	s.factorizer = newFactorizer(&p.Rows, &s.columns)
	copy(s.cost, p.Cost)
	copy(s.status, at.Columns)
	for j, x := range at.X {
		if s.upper[j], s.direction[j] = 1, 1; x == 1 && at.Columns[j] == 0 {
			s.direction[j] = -1
		}
	}
	for i, y := range at.Y {
		if s.cost[n+m+i] = -y; y == 0 {
			s.status[n+i] = at.Rows[i]
		}
		if !p.Equal[i] {
			// No solution has a slack this large, but with a bound it can make up for a negative multiplier.
			s.upper[n+i], s.direction[n+i] = float64(p.Rows.length(i))+3, 1
		}
	}
	s.work = int64(8*len(p.Rows.index) + 50*n + 200*m)
	return s
}

// refactor factors the variables that have a status, and works out everything else afresh.
func (s *simplex) refactor() {
	f := s.factorizer
	for j := range s.n {
		f.columnOpen[j] = s.status[j] != 0
	}
	for i := range s.m {
		f.rowOpen[i] = s.status[s.n+i] == 0 && s.status[s.n+s.m+i] == 0
	}
	f.factor(&s.inverse)
	for j, slot := range f.columnSlot {
		if slot == none && s.status[j] != 0 {
			s.status[j], s.direction[j] = 0, 1
		}
	}
	for slot, p := range f.pivots {
		v := p.column
		if v == none {
			if v = s.n + p.row; s.status[v] == 0 && s.cost[v+s.m] != 0 {
				v += s.m
			}
		}
		if s.status[v] == 0 {
			s.status[v] = Basic
		}
		s.direction[v], s.basic[slot] = 0, basicVariable{upper: s.upper[v], norm: float64(s.status[v]), variable: v}
	}
	for slot := s.m; int(slot) < len(s.basic); slot++ {
		s.basic[slot].variable = none
	}
	s.work += f.work + int64(2*len(s.Rows.index))
	s.sinceFactor = 0
	s.price()
	s.place()
}

// multipliers leaves each row's multiplier in rho, by slot.
func (s *simplex) multipliers() {
	s.rho.clear()
	for slot, b := range s.basic {
		if b.variable != none && s.cost[b.variable] != 0 {
			s.rho.add(int32(slot), s.cost[b.variable])
		}
	}
	s.solveTransposed(&s.rho, nil)
}

// price computes the reduced costs, and makes them feasible: a variable goes to its other bound,
// unless a small shift of its cost will do.
func (s *simplex) price() {
	s.multipliers()
	s.multiplyRows()
	for v := range s.n + s.m {
		d := s.cost[v] - s.row.value[v]
		switch wrong := -d * float64(s.direction[v]); {
		case wrong > 10*s.tolerance:
			s.direction[v] = -s.direction[v]
		case wrong > 0:
			s.cost[v], d = s.cost[v]-d, 0
		}
		s.reduced[v] = d
	}
}

// multiplyRows sets row to rho times the matrix with its slacks.
func (s *simplex) multiplyRows() {
	s.row.clear()
	for slot := range s.rho.used.all() {
		if y := s.rho.value[slot]; y != 0 {
			i := s.slotRow[slot]
			plus, minus := s.Rows.parts(i)
			s.row.addAt(plus, y)
			s.row.addAt(minus, -y)
			s.row.add(s.n+i, -y)
			s.work += int64(10 + 2*(len(plus)+len(minus)))
		}
	}
}

// place computes the values of the basic variables.
func (s *simplex) place() {
	s.column.clear()
	s.objective = 0
	for i, least := range s.Least {
		s.column.add(s.rowSlot[i], least)
	}
	for v := range s.n + s.m {
		if s.direction[v] < 0 {
			s.addColumn(v, -s.upper[v])
			s.objective += s.cost[v] * s.upper[v]
		}
	}
	s.solve(&s.column, nil)
	clear(s.infeasible)
	for slot := range s.m {
		s.setValue(slot, s.column.value[slot])
		s.objective += s.cost[s.basic[slot].variable] * s.column.value[slot]
	}
}

func (s *simplex) addColumn(v int32, factor float64) {
	if v >= s.n {
		s.column.add(s.rowSlot[v-s.n], -factor)
		return
	}
	plus, minus := s.columns.parts(v)
	for _, i := range plus {
		s.column.add(s.rowSlot[i], factor)
	}
	for _, i := range minus {
		s.column.add(s.rowSlot[i], -factor)
	}
}

func (s *simplex) setValue(slot int32, value float64) {
	b := &s.basic[slot]
	if b.value = value; value < -feasibility || value > b.upper+feasibility {
		s.infeasible.add(slot)
	} else {
		s.infeasible.remove(slot)
	}
}

// saveNorms moves the norms from the slots, which refactor renumbers, to the variables.
func (s *simplex) saveNorms() {
	for _, b := range s.basic {
		if b.variable != none {
			s.status[b.variable] = Status(clamp(b.norm, 1e-4, 1e12))
		}
	}
}

// export writes the solution to a point.
func (s *simplex) export(at *Point) {
	s.saveNorms()
	for j := range at.X {
		at.X[j] = max(0, -float64(s.direction[j]))
	}
	for _, b := range s.basic {
		if b.variable != none && b.variable < s.n {
			at.X[b.variable] = clamp(b.value, 0, 1)
		}
	}
	copy(at.Columns, s.status)
	copy(at.Rows, s.status[s.n:])
	s.multipliers()
	for i := range at.Y {
		if at.Y[i] = s.rho.value[s.rowSlot[i]]; at.Rows[i] != 0 || at.Y[i] < 0 && !s.Equal[i] {
			at.Y[i] = 0
		}
	}
}
