package lp

import "slices"

// factorizer finds the L and U of a basis. The rows whose slacks are basic need no elimination,
// and most of the others fall to singletons; what is left is the nucleus.
type factorizer struct {
	rows, columns *Matrix
	// A row or column is open until it has a pivot. The counts are of entries in open lines.
	rowOpen, columnOpen   []bool
	rowCount, columnCount []int32

	// pivots is in order of elimination. Its column is none for a row's own slack.
	pivots []element
	// lower has a pivot's row as its column.
	lower, upper []element
	nucleus      nucleus
	// columnSlot is none for a column without a pivot.
	columnSlot []int32
	counts     []int32
	arenas     [4][]entry
	work       int64
}

type element struct {
	row, column int32
	value       float64
}

const none = -1

// maxUpdates is the most changes of basis between two factorizations.
const maxUpdates = 192

func newFactorizer(rows, columns *Matrix) *factorizer {
	m, n := rows.lines(), columns.lines()
	return &factorizer{
		rows: rows, columns: columns, rowOpen: make([]bool, m), columnOpen: make([]bool, n),
		rowCount: make([]int32, m), columnCount: make([]int32, n), columnSlot: make([]int32, n), counts: make([]int32, m),
	}
}

func newInverse(rows int) inverse {
	lines := func() [][]entry { return make([][]entry, rows+maxUpdates) }
	return inverse{
		rowSlot: make([]int32, rows), slotRow: make([]int32, rows), reciprocal: make([]float64, rows+maxUpdates),
		lowerColumns: lines(), lowerRows: lines(), upperColumns: lines(), upperRows: lines(),
	}
}

// eachEntry calls visit for a line's entries in the open lines across it.
func eachEntry(m *Matrix, line int32, open []bool, visit func(at int32, value float64)) {
	plus, minus := m.parts(line)
	for _, i := range plus {
		if open[i] {
			visit(i, 1)
		}
	}
	for _, i := range minus {
		if open[i] {
			visit(i, -1)
		}
	}
}

// factor pivots as many of the open columns as it can on the open rows, and gives every other row its slack.
func (f *factorizer) factor(into *inverse) {
	f.pivots, f.lower, f.upper, f.work = f.pivots[:0], f.lower[:0], f.upper[:0], 0
	for i, open := range f.rowOpen {
		if !open {
			f.pivots = append(f.pivots, element{int32(i), none, -1})
		}
	}
	clear(f.rowCount)
	for j, open := range f.columnOpen {
		if f.columnCount[j] = 0; open {
			f.count(int32(j))
		}
	}
	f.peel()
	f.nucleus.eliminate(f)
	for i, open := range f.rowOpen {
		if open {
			f.pivots = append(f.pivots, element{int32(i), none, -1})
		}
	}
	f.number(into)
	f.work += int64(25*(len(f.upper)+len(f.lower)) + 60*len(f.rowOpen) + 3*len(f.columnOpen) + len(f.rows.index))
}

// count counts a column's entries in open rows, and gives the others to U.
func (f *factorizer) count(j int32) {
	plus, minus := f.columns.parts(j)
	for sign, part := range [2][]int32{plus, minus} {
		for _, i := range part {
			if f.rowOpen[i] {
				f.rowCount[i]++
				f.columnCount[j]++
			} else {
				f.upper = append(f.upper, element{i, j, float64(1 - 2*sign)})
			}
		}
	}
}

// peel pivots on lines with one entry, which causes no fill, until there are none.
func (f *factorizer) peel() {
	var rows, columns []int32
	for i, count := range f.rowCount {
		if count == 1 {
			rows = append(rows, int32(i))
		}
	}
	for j, count := range f.columnCount {
		if count == 1 {
			columns = append(columns, int32(j))
		}
	}
	for len(rows)+len(columns) > 0 {
		p := element{row: none}
		if last := len(columns) - 1; last >= 0 {
			if p.column, columns = columns[last], columns[:last]; f.columnOpen[p.column] {
				eachEntry(f.columns, p.column, f.rowOpen, func(i int32, value float64) { p.row, p.value = i, value })
			}
		} else if i := rows[len(rows)-1]; f.rowOpen[i] {
			rows = rows[:len(rows)-1]
			eachEntry(f.rows, i, f.columnOpen, func(j int32, value float64) { p = element{i, j, value} })
		} else {
			rows = rows[:len(rows)-1]
		}
		if p.row == none {
			continue
		}
		f.close(p)
		if f.rowCount[p.row] > 1 {
			eachEntry(f.rows, p.row, f.columnOpen, func(j int32, value float64) {
				f.upper = append(f.upper, element{p.row, j, value})
				if f.columnCount[j]--; f.columnCount[j] == 1 {
					columns = append(columns, j)
				}
			})
		} else if f.columnCount[p.column] > 1 {
			eachEntry(f.columns, p.column, f.rowOpen, func(i int32, value float64) {
				f.lower = append(f.lower, element{i, p.row, value / p.value})
				if f.rowCount[i]--; f.rowCount[i] == 1 {
					rows = append(rows, i)
				}
			})
		}
	}
}

func (f *factorizer) close(pivot element) {
	f.pivots, f.rowOpen[pivot.row], f.columnOpen[pivot.column] = append(f.pivots, pivot), false, false
}

// number turns rows and columns into slots, and files L and U by both.
func (f *factorizer) number(b *inverse) {
	for j := range f.columnSlot {
		f.columnSlot[j] = none
	}
	clear(b.reciprocal)
	for slot, p := range f.pivots {
		if b.rowSlot[p.row], b.slotRow[slot], b.reciprocal[slot] = int32(slot), p.row, 1/p.value; p.column != none {
			f.columnSlot[p.column] = int32(slot)
		}
	}
	for i, e := range f.lower {
		f.lower[i].row, f.lower[i].column = b.rowSlot[e.row], b.rowSlot[e.column]
	}
	upper := f.upper[:0]
	for _, e := range f.upper {
		if slot := f.columnSlot[e.column]; slot != none {
			upper = append(upper, element{b.rowSlot[e.row], slot, e.value})
		}
	}
	// The rows of U grow with each update.
	const growth = 4
	f.file(b.lowerRows, &f.arenas[0], f.lower, 0)
	f.file(b.upperRows, &f.arenas[1], upper, growth)
	f.file(b.lowerColumns, &f.arenas[2], transposed(f.lower), 0)
	f.file(b.upperColumns, &f.arenas[3], transposed(upper), 0)
	b.updates, b.store = b.updates[:0], b.store[:0]
}

func transposed(elements []element) []element {
	for i, e := range elements {
		elements[i].row, elements[i].column = e.column, e.row
	}
	return elements
}

// file sorts elements into lines by their rows.
func (f *factorizer) file(lines [][]entry, arena *[]entry, elements []element, spare int32) {
	clear(f.counts)
	for _, e := range elements {
		f.counts[e.row]++
	}
	size := len(elements) + int(spare)*len(f.counts)
	*arena = slices.Grow((*arena)[:0], size)[:size]
	free := *arena
	for i, count := range f.counts {
		lines[i], free = free[:0:count+spare], free[count+spare:]
	}
	for _, e := range elements {
		lines[e.row] = append(lines[e.row], entry{e.column, e.value})
	}
}
