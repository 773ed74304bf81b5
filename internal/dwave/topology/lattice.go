package topology

// Segment is where a qubit lies in a grid of numbered vertical and horizontal lines.
// Qubits on one line do not overlap.
type Segment struct {
	Horizontal bool
	// Line is the line that the qubit lies on.
	Line int
	// From and To delimit the perpendicular lines that it spans; To is excluded.
	From, To int
}

// Spans reports whether the segment reaches the given perpendicular line.
func (s Segment) Spans(line int) bool { return s.From <= line && line < s.To }

// lattice is the geometry of one family at one size.
type lattice interface {
	shape() Shape
	// labels returns the size of the index space.
	labels() int
	maxDegree() int
	// segment places label q, and reports whether it is a qubit.
	segment(q int) (Segment, bool)
	// paired reports whether line and line+1 are a pair, whose qubits are coupled
	// where they run side by side.
	paired(line int) bool
}

type chimera struct{ rows, columns, tile int }

func (c chimera) shape() Shape   { return Shape{Chimera, []int{c.rows, c.columns, c.tile}} }
func (c chimera) labels() int    { return 2 * c.rows * c.columns * c.tile }
func (c chimera) maxDegree() int { return c.tile + 2 }
func (chimera) paired(int) bool  { return false }

func (c chimera) segment(q int) (Segment, bool) {
	k, horizontal, cell := q%c.tile, q/c.tile%2 == 1, q/c.tile/2
	along, across := cell/c.columns, cell%c.columns
	if horizontal {
		along, across = across, along
	}
	return Segment{horizontal, across*c.tile + k, along * c.tile, (along + 1) * c.tile}, true
}

type pegasus struct{ m int }

// pegasusOffsets holds where the first qubit of a line starts, by orientation and by
// group of four lines.
var pegasusOffsets = [2][3]int{{2, 10, 6}, {6, 2, 10}}

func (p pegasus) shape() Shape       { return Shape{Pegasus, []int{p.m}} }
func (p pegasus) labels() int        { return 24 * p.m * (p.m - 1) }
func (pegasus) maxDegree() int       { return 15 }
func (pegasus) paired(line int) bool { return line%2 == 0 }

func (p pegasus) segment(q int) (Segment, bool) {
	lines := 12 * p.m
	z, line, u := q%(p.m-1), q/(p.m-1)%lines, q/(p.m-1)/lines
	from := 12*z + pegasusOffsets[u][line%12/4]
	// The two outermost lines on each side cross nothing, and are left out.
	return Segment{u == 1, line, from, from + 12}, line >= 2 && line < lines-2
}

type zephyr struct{ m, tile int }

func (z zephyr) shape() Shape       { return Shape{Zephyr, []int{z.m, z.tile}} }
func (z zephyr) labels() int        { return 4 * z.tile * z.m * (2*z.m + 1) }
func (z zephyr) maxDegree() int     { return 4*z.tile + 4 }
func (zephyr) paired(line int) bool { return line%2 == 0 }

func (z zephyr) segment(q int) (Segment, bool) {
	block := 2 * z.tile
	lines := block * (2*z.m + 1)
	line := q / z.m % lines
	from := block * (2*(q%z.m) + line%2)
	return Segment{q/z.m/lines == 1, line, from, from + 2*block}, true
}
