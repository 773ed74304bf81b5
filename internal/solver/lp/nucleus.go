package lp

import (
	"math"
	"slices"
)

// nucleus is Gaussian elimination on what singletons leave of a basis, by Markowitz's rule: of
// the pivots that are large enough, take one that can cause little fill.
type nucleus struct {
	*factorizer
	// entries has each open row. within lists the rows that have, or once had, an entry in each column.
	entries             [][]entry
	within              [][]int32
	shortRows, shortest byCount
	// scattered has the pivot row by column, and met the last row that had an entry there.
	scattered []float64
	met       []int32
	visit     int32
}

// A pivot is at least threshold times the largest entry of its row. Less than negligible is nothing.
const threshold, negligible = 0.1, 1e-10

// byCount finds a line with the fewest entries. Lines are filed again whenever their count changes.
type byCount struct {
	buckets [64][]int32
	least   int
}

func (q *byCount) file(line, count int32) {
	bucket := min(int(count), len(q.buckets)-1)
	q.buckets[bucket], q.least = append(q.buckets[bucket], line), min(q.least, bucket)
}

func (q *byCount) first(open []bool, count []int32) int32 {
	for ; q.least < len(q.buckets); q.least++ {
		for bucket := &q.buckets[q.least]; len(*bucket) > 0; *bucket = (*bucket)[:len(*bucket)-1] {
			if line := (*bucket)[len(*bucket)-1]; open[line] && count[line] > 0 && min(int(count[line]), len(q.buckets)-1) == q.least {
				return line
			}
		}
	}
	return none
}

func (n *nucleus) eliminate(f *factorizer) {
	if n.factorizer == nil {
		columns := len(f.columnOpen)
		*n = nucleus{
			factorizer: f, entries: make([][]entry, len(f.rowOpen)),
			within: make([][]int32, columns), scattered: make([]float64, columns), met: make([]int32, columns),
		}
	}
	for j, open := range n.columnOpen {
		if open {
			n.within[j] = n.within[j][:0]
			n.shortest.file(int32(j), n.columnCount[j])
		}
	}
	for i := range int32(len(n.rowOpen)) {
		if n.rowOpen[i] {
			n.entries[i] = n.entries[i][:0]
			eachEntry(n.rows, i, n.columnOpen, func(j int32, value float64) {
				n.entries[i], n.within[j] = append(n.entries[i], entry{j, value}), append(n.within[j], i)
			})
			n.shortRows.file(i, n.rowCount[i])
		}
	}
	for pivot, found := n.choose(); found; pivot, found = n.choose() {
		n.pivot(pivot)
	}
}

// choose looks along the shortest row and the shortest column.
func (n *nucleus) choose() (best element, found bool) {
	row, column := n.shortRows.first(n.rowOpen, n.rowCount), n.shortest.first(n.columnOpen, n.columnCount)
	if row == none {
		return best, false
	}
	least := int64(math.MaxInt64)
	consider := func(i, only int32) {
		var largest float64
		for _, e := range n.entries[i] {
			largest = max(largest, math.Abs(e.value))
		}
		for _, e := range n.entries[i] {
			if only != none && e.at != only || math.Abs(e.value) < threshold*largest {
				continue
			}
			if fill := int64(n.rowCount[i]-1) * int64(n.columnCount[e.at]-1); fill < least {
				best, least = element{i, e.at, e.value}, fill
			}
		}
		n.work += int64(4 * len(n.entries[i]))
	}
	consider(row, none)
	for _, i := range n.within[column] {
		if n.rowOpen[i] && int64(n.rowCount[i]-1)*int64(n.columnCount[column]-1) < least {
			consider(i, column)
		}
	}
	return best, true
}

func (n *nucleus) pivot(p element) {
	n.close(p)
	rest := slices.DeleteFunc(n.entries[p.row], func(e entry) bool { return e.at == p.column })
	for _, e := range rest {
		n.scattered[e.at], n.upper = e.value, append(n.upper, element{p.row, e.at, e.value})
		n.columnCount[e.at]--
	}
	for _, i := range n.within[p.column] {
		if !n.rowOpen[i] {
			continue
		}
		if at := slices.IndexFunc(n.entries[i], func(e entry) bool { return e.at == p.column }); at >= 0 {
			factor := n.entries[i][at].value / p.value
			n.lower = append(n.lower, element{i, p.row, factor})
			n.subtract(i, at, rest, factor)
		}
	}
	for _, e := range rest {
		n.scattered[e.at] = 0
		n.shortest.file(e.at, n.columnCount[e.at])
	}
}

// subtract takes a multiple of the pivot row from row i, and so clears its entry at a place.
func (n *nucleus) subtract(i int32, cleared int, pivotRow []entry, factor float64) {
	row := n.entries[i]
	row[cleared] = row[len(row)-1]
	kept := row[:0]
	n.visit++
	for _, e := range row[:len(row)-1] {
		e.value -= factor * n.scattered[e.at]
		if n.met[e.at] = n.visit; n.scattered[e.at] == 0 || math.Abs(e.value) > negligible {
			kept = append(kept, e)
		} else {
			n.columnCount[e.at]--
		}
	}
	for _, e := range pivotRow {
		if value := -factor * e.value; n.met[e.at] != n.visit && math.Abs(value) > negligible {
			kept, n.within[e.at] = append(kept, entry{e.at, value}), append(n.within[e.at], i)
			n.columnCount[e.at]++
		}
	}
	n.entries[i], n.rowCount[i] = kept, int32(len(kept))
	n.shortRows.file(i, n.rowCount[i])
	n.work += int64(20 + 4*len(row) + 2*len(pivotRow))
}
