package topology

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/steiner-operator/steiner/internal/limits"
)

// The families whose geometry is known.
const (
	Chimera = "chimera"
	Pegasus = "pegasus"
	Zephyr  = "zephyr"
)

// defaultTile is the number of parallel qubits in a Chimera or Zephyr tile on every QPU built.
const defaultTile = 4

// Shape is a solver's "topology" property.
type Shape struct {
	// Type is Chimera, Pegasus, Zephyr or anything else that a solver reports.
	Type string `json:"type"`
	// Size is [rows, columns, tile] for Chimera, [m] for Pegasus and [m, tile] for Zephyr.
	// All but the first number may be left out.
	Size []int `json:"shape"`
}

// Parse reads a shape such as "chimera:12", "Pegasus:16" or "zephyr:6,2". The Size of the
// result is complete, as a solver would report it.
func Parse(text string) (Shape, error) {
	family, numbers, found := strings.Cut(text, ":")
	if !found {
		return Shape{}, fmt.Errorf("topology %q: want a family and a size, such as chimera:12, pegasus:16 or zephyr:12", text)
	}
	shape := Shape{Type: strings.ToLower(strings.TrimSpace(family))}
	for number := range strings.SplitSeq(numbers, ",") {
		n, err := strconv.Atoi(strings.TrimSpace(number))
		if err != nil {
			return Shape{}, fmt.Errorf("topology %q: %q is not a valid size", text, number)
		}
		shape.Size = append(shape.Size, n)
	}
	l, err := shape.lattice()
	if err != nil {
		return Shape{}, fmt.Errorf("topology %q: %w", text, err)
	}
	return l.shape(), nil
}

// String returns the shortest text that Parse reads as the same shape.
func (s Shape) String() string {
	size := s.Size
	switch {
	case len(size) == 0:
		return s.Type
	case s.Type == Chimera && len(size) == 3 && size[0] == size[1] && size[2] == defaultTile,
		s.Type == Zephyr && len(size) == 2 && size[1] == defaultTile:
		size = size[:1]
	}
	numbers := make([]string, len(size))
	for i, n := range size {
		numbers[i] = strconv.Itoa(n)
	}
	return s.Type + ":" + strings.Join(numbers, ",")
}

// lattice returns the geometry of a shape that is known and within the limits.
func (s Shape) lattice() (lattice, error) {
	size := func(i, otherwise int) int {
		if i < len(s.Size) {
			return s.Size[i]
		}
		return otherwise
	}
	var l lattice
	m, least := size(0, 0), 1
	switch s.Type {
	case Chimera:
		l = chimera{rows: m, columns: size(1, m), tile: size(2, defaultTile)}
	case Pegasus:
		l, least = pegasus{m: m}, 2
	case Zephyr:
		l = zephyr{m: m, tile: size(1, defaultTile)}
	default:
		return nil, fmt.Errorf("the family must be %s, %s or %s", Chimera, Pegasus, Zephyr)
	}
	full := l.shape().Size
	if len(s.Size) > len(full) {
		return nil, fmt.Errorf("the size has %d numbers, but %s takes at most %d", len(s.Size), s.Type, len(full))
	}
	tooLarge := fmt.Errorf("the graph would exceed the limit of %d qubits and %d couplers", limits.MaxQubits, limits.MaxQubitCouplers)
	for _, n := range full {
		if n < least {
			return nil, fmt.Errorf("the size must be at least %d", least)
		}
		if n > limits.MaxQubits { // Keeps the products below from wrapping.
			return nil, tooLarge
		}
	}
	if l.labels() > limits.MaxQubits || l.labels()*l.maxDegree()/2 > limits.MaxQubitCouplers {
		return nil, tooLarge
	}
	return l, nil
}
