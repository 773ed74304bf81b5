package lp

import (
	"iter"
	"math/bits"
)

// tiny is what cancellation leaves of a zero.
const tiny = 1e-13

type entry struct {
	at    int32
	value float64
}

// bitset is a set of small numbers that is walked in order at the cost of its members.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }

func (b bitset) add(i int32)    { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int32) { b[i>>6] &^= 1 << (i & 63) }

func (b bitset) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(w<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// vector is dense, with a set that holds at least its nonzero places.
type vector struct {
	value []float64
	used  bitset
	// crowded says that its last solution had many nonzeros, as the next is then likely to.
	crowded bool
}

func newVector(size int) vector { return vector{value: make([]float64, size), used: newBitset(size)} }

func (v *vector) add(i int32, value float64) {
	v.value[i] += value
	v.used.add(i)
}

// addLine adds a multiple of a sparse line.
func (v *vector) addLine(line []entry, factor float64) {
	value, used := v.value, v.used
	for _, e := range line {
		value[e.at] += factor * e.value
		used.add(e.at)
	}
}

// addAt adds one value at several places.
func (v *vector) addAt(places []int32, amount float64) {
	value, used := v.value, v.used
	for _, i := range places {
		value[i] += amount
		used.add(i)
	}
}

func (v *vector) clear() {
	for i := range v.used.all() {
		v.value[i] = 0
	}
	clear(v.used)
}

// appendTo appends the nonzero entries.
func (v *vector) appendTo(line []entry) []entry {
	for i := range v.used.all() {
		if value := v.value[i]; value > tiny || value < -tiny {
			line = append(line, entry{i, value})
		}
	}
	return line
}
