package pipeline

import (
	"fmt"
	"math/bits"
	"regexp"
	"strings"

	"github.com/steiner-operator/steiner/internal/decimal"
)

// Gap is how far a cost may be above the optimum, in millionths of a percent.
type Gap int64

const (
	gapPlaces     = 6
	percent   Gap = 1_000_000
	wholeGap      = 100 * percent
)

// gapText is also the pattern of spec.solver.gap.
var gapText = regexp.MustCompile(`^(100|[0-9]{1,2}(\.[0-9]{1,6})?)%$`)

// ParseGap reads a percentage. The sign is required: other solvers' 0.01 is our 1%.
func ParseGap(text string) (Gap, error) {
	number, err := decimal.Parse(strings.TrimSuffix(text, "%"))
	if err != nil || !gapText.MatchString(text) {
		return 0, fmt.Errorf("the gap %.40q is not a percentage from 0%% to 100%% with at most %d decimal places, such as 1%% or 0.25%%", text, gapPlaces)
	}
	units, _, _ := number.Rescale(gapPlaces)
	return Gap(units), nil
}

func (g Gap) String() string { return decimal.Format(int64(g), gapPlaces) + "%" }

// GapBetween returns the distance from a cost down to its bound, as a share of whichever is larger
// in magnitude. It rounds up, so only a proof gives zero, and comparing it with a Gap is exact.
func GapBetween(cost, bound int64) Gap {
	if cost <= bound {
		return 0
	}
	// The distance is at most twice the divisor, so the quotient fits.
	high, low := bits.Mul64(uint64(cost-bound), uint64(wholeGap))
	share, rest := bits.Div64(high, low, uint64(max(cost, -bound)))
	return Gap(share + min(rest, 1))
}

// Rounded returns the gap rounded up to hundredths of a percent, which is how it is shown.
func (g Gap) Rounded() Gap {
	const step = percent / 100
	return (g + step - 1) / step * step
}
