package lp

import (
	"math"
	"math/bits"
	"slices"
)

// inverse solves equations with the basis, which it holds as L times U with Forrest and Tomlin's
// updates. Everything is numbered by slot: a pivot's place in the order of elimination. An update
// retires one slot and opens a new one at the end.
type inverse struct {
	// rowSlot is the slot of each row of the program, and slotRow its inverse.
	rowSlot, slotRow []int32
	// L has ones on its diagonal, and reciprocal has those of U's: zero for a retired slot,
	// which discards whatever stale entries still put there.
	lowerColumns, lowerRows, upperColumns, upperRows [][]entry
	reciprocal                                       []float64
	updates                                          []update
	// store backs the updates and their columns of U.
	store []entry
	work  int64
}

// update replaces slot retired by slot opened, which is a combination of the slots before it.
type update struct {
	retired, opened int32
	combination     []entry
}

// solve overwrites v, which is by rows' slots, with the weights of the basic columns that make it
// up. It appends the half-way result that replace needs to spike, unless that is nil.
func (b *inverse) solve(v *vector, spike *[]entry) {
	b.upwards(v, b.lowerColumns, nil)
	for _, u := range b.updates {
		var sum float64
		for _, e := range u.combination {
			sum += e.value * v.value[e.at]
		}
		if v.value[u.retired] = 0; sum != 0 {
			v.add(u.opened, sum)
		}
		b.work += int64(2 + len(u.combination))
	}
	if spike != nil {
		*spike = v.appendTo((*spike)[:0])
	}
	if v.crowded {
		b.sweepDown(v)
	} else {
		b.downwards(v, b.upperColumns, b.reciprocal)
	}
	var count int
	for _, word := range v.used {
		count += bits.OnesCount64(word)
	}
	v.crowded = 12*count > len(v.value)
}

// sweepDown solves with U by visiting every slot, which beats keeping track of them once many are nonzero.
func (b *inverse) sweepDown(v *vector) {
	value, work := v.value, 0
	var word uint64
	for slot := len(value) - 1; slot >= 0; slot-- {
		if word <<= 1; value[slot] != 0 {
			x := value[slot] * b.reciprocal[slot]
			if value[slot] = 0; math.Abs(x) >= tiny {
				value[slot], word = x, word|1
				for _, e := range b.upperColumns[slot] {
					value[e.at] -= x * e.value
				}
				work += 6 + len(b.upperColumns[slot])
			}
		}
		if slot&63 == 0 {
			v.used[slot>>6], word = word, 0
		}
	}
	b.work += int64(len(value) + work)
}

// solveTransposed is solve for the transposed basis.
func (b *inverse) solveTransposed(v *vector, combination *[]entry) {
	b.upwards(v, b.upperRows, b.reciprocal)
	if combination != nil {
		*combination = v.appendTo((*combination)[:0])
	}
	for i := len(b.updates) - 1; i >= 0; i-- {
		u := &b.updates[i]
		if value := v.value[u.opened]; value != 0 {
			v.value[u.opened] = 0
			v.used.remove(u.opened)
			v.addLine(u.combination, value)
			b.work += int64(2 * len(u.combination))
		}
	}
	b.downwards(v, b.lowerRows, nil)
}

// upwards solves with a triangle whose lines lead to later slots. It visits only nonzero slots.
func (b *inverse) upwards(v *vector, lines [][]entry, reciprocal []float64) {
	for w := range v.used {
		for left := v.used[w]; left != 0; {
			bit := bits.TrailingZeros64(left)
			b.eliminate(v, int32(w<<6+bit), lines, reciprocal)
			left = v.used[w] &^ (2<<bit - 1)
		}
	}
}

// downwards is upwards for lines that lead to earlier slots.
func (b *inverse) downwards(v *vector, lines [][]entry, reciprocal []float64) {
	for w := range slices.Backward(v.used) {
		for left := v.used[w]; left != 0; {
			bit := bits.Len64(left) - 1
			b.eliminate(v, int32(w<<6+bit), lines, reciprocal)
			left = v.used[w] & (1<<bit - 1)
		}
	}
}

func (b *inverse) eliminate(v *vector, slot int32, lines [][]entry, reciprocal []float64) {
	value := v.value[slot]
	if reciprocal != nil {
		value *= reciprocal[slot]
	}
	if value < tiny && value > -tiny {
		v.value[slot] = 0
		v.used.remove(slot)
		b.work += 4
		return
	}
	v.value[slot] = value
	v.addLine(lines[slot], -value)
	b.work += int64(8 + 2*len(lines[slot]))
}

// replace puts a column in the place of the one at a slot, and returns its new slot. spike and
// combination are from solving for that column and that slot, and pivot is where the two meet.
func (b *inverse) replace(slot int32, spike, combination []entry, pivot float64) int32 {
	opened := int32(len(b.slotRow) + len(b.updates))
	keep := func(line []entry) []entry {
		b.store = append(b.store, line...)
		return b.store[len(b.store)-len(line):]
	}
	b.updates = append(b.updates, update{retired: slot, opened: opened, combination: keep(combination)})
	b.reciprocal[slot], b.reciprocal[opened] = 0, 1/pivot
	b.upperColumns[opened], b.upperRows[opened] = keep(spike), b.upperRows[opened][:0]
	for _, e := range spike {
		b.upperRows[e.at] = append(b.upperRows[e.at], entry{opened, e.value})
	}
	b.work += int64(8*len(spike) + len(combination))
	return opened
}
