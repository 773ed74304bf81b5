package topology

import (
	"fmt"
	"slices"

	"github.com/steiner-operator/steiner/internal/limits"
)

// Graph is the qubits and couplers of a solver. It is made by Ideal or Working, must not be
// changed, and is safe for concurrent use.
type Graph struct {
	Shape Shape
	// NumQubits is the size of the index space, dead qubits included.
	NumQubits int
	// Qubits and Couplers are those that work, in the order in which they were served:
	// the Solver API's encoding depends on it.
	Qubits   []int
	Couplers [][2]int

	working    []bool
	neighbours [][]int
	lattice    lattice // nil when the geometry is unknown
}

// Working returns the graph that a solver reports, and keeps the slices. A shape that is not
// known, or is too small for the qubits, gives a plain graph: one without segments.
func Working(shape Shape, numQubits int, qubits []int, couplers [][2]int) (*Graph, error) {
	if numQubits < 0 || numQubits > limits.MaxQubits {
		return nil, fmt.Errorf("the number of qubits is %d, but must be from 0 to %d", numQubits, limits.MaxQubits)
	}
	if len(couplers) > limits.MaxQubitCouplers {
		return nil, fmt.Errorf("%d couplers exceed the limit of %d", len(couplers), limits.MaxQubitCouplers)
	}
	g := &Graph{
		Shape: shape, NumQubits: numQubits, Qubits: qubits, Couplers: couplers,
		working: make([]bool, numQubits), neighbours: make([][]int, numQubits),
	}
	highest := 0
	for _, q := range qubits {
		if q < 0 || q >= numQubits {
			return nil, fmt.Errorf("qubit %d is outside the index space of %d qubits", q, numQubits)
		}
		if g.working[q] {
			return nil, fmt.Errorf("qubit %d is listed twice", q)
		}
		g.working[q], highest = true, max(highest, q)
	}
	if err := g.link(); err != nil {
		return nil, err
	}
	if l, err := shape.lattice(); err == nil && highest < l.labels() {
		g.lattice = l
	}
	return g, nil
}

// link checks the couplers and fills in the neighbours.
func (g *Graph) link() error {
	for _, c := range g.Couplers {
		if c[0] == c[1] {
			return fmt.Errorf("coupler %v joins a qubit to itself", c)
		}
		for i, q := range c {
			if !g.HasQubit(q) {
				return fmt.Errorf("coupler %v ends at %d, which is not a working qubit", c, q)
			}
			g.neighbours[q] = append(g.neighbours[q], c[1-i])
		}
	}
	for q, list := range g.neighbours {
		slices.Sort(list)
		for i := 1; i < len(list); i++ {
			if list[i] == list[i-1] {
				return fmt.Errorf("coupler %v is listed twice", [2]int{q, list[i]})
			}
		}
	}
	return nil
}

// HasQubit reports whether q, which may be any number, is a working qubit.
func (g *Graph) HasQubit(q int) bool { return q >= 0 && q < len(g.working) && g.working[q] }

// Neighbours returns the qubits coupled to q in ascending order, or none when q is not a
// working qubit. The caller must not change them.
func (g *Graph) Neighbours(q int) []int {
	if !g.HasQubit(q) {
		return nil
	}
	return g.neighbours[q]
}

// HasCoupler reports whether a working coupler joins a and b, in either order.
func (g *Graph) HasCoupler(a, b int) bool {
	_, found := slices.BinarySearch(g.Neighbours(a), b)
	return found
}

// Segment returns where a working qubit lies. It reports false for any other number, and in
// a plain graph.
func (g *Graph) Segment(q int) (Segment, bool) {
	if g.lattice == nil || !g.HasQubit(q) {
		return Segment{}, false
	}
	return g.lattice.segment(q)
}

// ZephyrGroup returns the group, 0 or 1, that the coupler to neighbour belongs to at qubit q.
// A solver's per_group_coupling_range bounds the sum over each group. Group 0 is the couplers
// on the first half of q. In any graph but Zephyr, every coupler is in group 0.
func (g *Graph) ZephyrGroup(q, neighbour int) int {
	s, ok := g.Segment(q)
	other, otherOK := g.Segment(neighbour)
	if g.Shape.Type != Zephyr || !ok || !otherOK {
		return 0
	}
	first := other.From < s.From
	if s.Horizontal != other.Horizontal {
		first = other.Line < (s.From+s.To)/2
	}
	if first {
		return 0
	}
	return 1
}
