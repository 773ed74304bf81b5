package treesearch

import (
	"math"
	"math/bits"
)

// dice is a wyrand generator. Moves draw so often that math/rand's interface calls would show.
type dice uint64

func (d *dice) bits() uint64 {
	*d += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*d), uint64(*d)^0xe7037ed1a0b428db)
	return high ^ low
}

func (d *dice) below(n int) int {
	high, _ := bits.Mul64(d.bits(), uint64(n))
	return int(high)
}

func (d *dice) oneIn(n int) bool { return d.below(n) == 0 }

// share returns a number above 0 and up to 1.
func (d *dice) share() float64 { return float64(d.bits()>>11+1) / (1 << 53) }

// exponential has mean 1. It interpolates between powers of two, which is near enough to a logarithm.
func (d *dice) exponential() float64 {
	return float64(math.Float64bits(1)-math.Float64bits(d.share())) * (math.Ln2 / (1 << 52))
}

// few returns 1, 2, 3 and so on, each half as often as the one before.
func (d *dice) few() int { return 1 + bits.TrailingZeros64(d.bits()) }

// rarelyMany returns n or more with a chance of 1 in n. Where the number sets the effort of a
// move, every scale gets the same share of the time.
func (d *dice) rarelyMany() int { return 1 << 16 / (1 + d.below(1<<16)) }

func shuffle[T any](d *dice, items []T) {
	for i := len(items) - 1; i > 0; i-- {
		j := d.below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

// whole rounds a cost or length down, and keeps it in range.
func whole(x float64) int64 { return int64(min(x, float64(infinite/2))) }
