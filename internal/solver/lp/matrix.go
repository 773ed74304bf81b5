package lp

// Matrix is a sparse matrix of +1 and −1. Line i has its +1s at index[start[2i]:start[2i+1]]
// and its −1s from there to start[2i+2].
type Matrix struct{ start, index []int32 }

func (m *Matrix) lines() int { return len(m.start) / 2 }

func (m *Matrix) length(line int) int32 { return m.start[2*line+2] - m.start[2*line] }

// NewMatrix returns a matrix with no lines, and room for so many entries.
func NewMatrix(entries int) Matrix {
	return Matrix{start: []int32{0}, index: make([]int32, 0, entries)}
}

// Add puts an entry in the part that is open.
func (m *Matrix) Add(at int32) { m.index = append(m.index, at) }

// parts returns where a line has its +1s and its −1s.
func (m *Matrix) parts(line int32) (plus, minus []int32) {
	return m.index[m.start[2*line]:m.start[2*line+1]], m.index[m.start[2*line+1]:m.start[2*line+2]]
}

// ClosePart ends the +1s or the −1s of the last line.
func (m *Matrix) ClosePart() { m.start = append(m.start, int32(len(m.index))) }

// Dot multiplies a line by a vector.
func (m *Matrix) Dot(line int, vector []float64) float64 {
	plus, minus := m.parts(int32(line))
	// Two sums halve the wait for each addition.
	var even, odd float64
	for ; len(plus) >= 2; plus = plus[2:] {
		even, odd = even+vector[plus[0]], odd+vector[plus[1]]
	}
	if len(plus) == 1 {
		even += vector[plus[0]]
	}
	for _, i := range minus {
		odd -= vector[i]
	}
	return even + odd
}

func (m *Matrix) transpose(columns int) Matrix {
	t := Matrix{start: make([]int32, 2*columns+2), index: make([]int32, len(m.index))}
	for part := range 2 * m.lines() {
		for _, j := range m.index[m.start[part]:m.start[part+1]] {
			t.start[2*int(j)+part%2+2]++
		}
	}
	for part := 1; part < len(t.start); part++ {
		t.start[part] += t.start[part-1]
	}
	for part := range 2 * m.lines() {
		for _, j := range m.index[m.start[part]:m.start[part+1]] {
			next := &t.start[2*int(j)+part%2+1]
			t.index[*next] = int32(part / 2)
			*next++
		}
	}
	t.start = t.start[:2*columns+1]
	return t
}
