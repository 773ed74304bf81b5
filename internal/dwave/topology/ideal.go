package topology

import (
	"cmp"
	"fmt"
	"slices"
)

// Ideal returns the graph of a shape with nothing dead. Its qubits and couplers ascend.
func Ideal(shape Shape) (*Graph, error) {
	l, err := shape.lattice()
	if err != nil {
		return nil, fmt.Errorf("topology %q: %w", shape, err)
	}
	type point struct {
		horizontal     bool
		line, position int
	}
	var qubits []int
	// lines holds the qubits of each line. Labels ascend along a line in every family.
	lines := map[point][]int{}
	segments := make([]Segment, l.labels())
	for q := range segments {
		if s, ok := l.segment(q); ok {
			qubits, segments[q] = append(qubits, q), s
			key := point{horizontal: s.Horizontal, line: s.Line}
			lines[key] = append(lines[key], q)
		}
	}
	var couplers [][2]int
	// couple joins q to the qubit at a point, if there is one.
	couple := func(q int, at point) {
		line := lines[point{horizontal: at.horizontal, line: at.line}]
		if len(line) == 0 {
			return
		}
		first := segments[line[0]]
		if i := (at.position - first.From) / (first.To - first.From); at.position >= first.From && i < len(line) {
			couplers = append(couplers, [2]int{min(q, line[i]), max(q, line[i])})
		}
	}
	for _, q := range qubits {
		s := segments[q]
		couple(q, point{s.Horizontal, s.Line, s.To})
		if l.paired(s.Line) {
			couple(q, point{s.Horizontal, s.Line + 1, s.From})
			couple(q, point{s.Horizontal, s.Line + 1, s.To - 1})
		}
		if !s.Horizontal {
			for line := s.From; line < s.To; line++ {
				couple(q, point{true, line, s.Line})
			}
		}
	}
	slices.SortFunc(couplers, func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) })
	return Working(l.shape(), l.labels(), qubits, slices.Compact(couplers))
}
