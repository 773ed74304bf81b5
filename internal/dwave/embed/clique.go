package embed

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

// site is the point of a line where a perpendicular line crosses it.
type site struct {
	qubit int32 // none where the qubit is dead or absent
	// from and to delimit the crossings that working couplers reach along the line; to is excluded.
	from, to int32
}

// grid holds the sites of the vertical lines and then of the horizontal ones, by line and crossing.
type grid [2][][]site

// maxGridLines keeps the search for a clique, which is cubic in the lines, to a moment.
const maxGridLines = 1024

// newGrid lays out the region, mirrored on either axis as the bits of mirror say.
// The grid is empty when the geometry is unknown.
func newGrid(p *problem, mirror int) grid {
	lines := p.lines
	var g grid
	if lines == 0 || lines > maxGridLines {
		return g
	}
	for axis := range g {
		for range lines {
			g[axis] = append(g[axis], slices.Repeat([]site{{qubit: none}}, lines))
		}
	}
	for _, q := range p.region {
		s, _ := p.graph.Segment(int(q))
		axis := 0
		if s.Horizontal {
			axis = 1
		}
		if mirror>>axis&1 == 1 {
			s.Line = lines - 1 - s.Line
		}
		if mirror>>(1-axis)&1 == 1 {
			s.From, s.To = lines-s.To, lines-s.From
		}
		for at := s.From; at < s.To; at++ {
			g[axis][s.Line][at].qubit = q
		}
	}
	for _, line := range slices.Concat(g[0], g[1]) {
		markRuns(line, p.graph)
	}
	return g
}

func markRuns(line []site, g *topology.Graph) {
	for from, to := 0, 1; from < len(line); to++ {
		if to < len(line) && (line[to].qubit == line[to-1].qubit || g.HasCoupler(int(line[to].qubit), int(line[to-1].qubit))) {
			continue
		}
		for at := from; at < to; at++ {
			line[at].from, line[at].to = int32(from), int32(to)
		}
		from = to
	}
}

// window is a square of the grid. A chain in it is an L: down vertical line x from the top to
// horizontal line y, and along that to the right side. Two such chains cross if one has both
// the greater x and the greater y.
type window struct{ left, top, size int }

// corners returns the most corners (x, y) of intact chains that ascend in both coordinates.
// This is a longest common subsequence, so dead qubits cost only the lines that they break.
func (g grid) corners(w window, graph *topology.Graph) [][2]int {
	intact := func(x, y int) bool {
		down, across := g[0][x][y], g[1][y][x]
		return int(down.from) <= w.top && int(across.to) >= w.left+w.size && graph.HasCoupler(int(down.qubit), int(across.qubit))
	}
	stride := w.size + 1
	most := make([]int16, stride*stride)
	for i := range w.size {
		for j := range w.size {
			n := max(most[i*stride+j+1], most[(i+1)*stride+j])
			if most[i*stride+j] == n && intact(w.left+i, w.top+j) {
				n++
			}
			most[(i+1)*stride+j+1] = n
		}
	}
	var corners [][2]int
	for i, j := w.size, w.size; most[i*stride+j] > 0; {
		switch most[i*stride+j] {
		case most[(i-1)*stride+j]:
			i--
		case most[i*stride+j-1]:
			j--
		default:
			i, j = i-1, j-1
			corners = append(corners, [2]int{w.left + i, w.top + j})
		}
	}
	return corners
}

// path returns the qubits of the chain with the given corner, from end to end.
func (g grid) path(w window, corner [2]int) []int32 {
	x, y := corner[0], corner[1]
	var path []int32
	for _, s := range slices.Concat(g[0][x][w.top:y+1], g[1][y][x:w.left+w.size]) {
		path = append(path, s.qubit)
	}
	return slices.Compact(path)
}

// cliquePaths returns disjoint paths that all cross each other: one for each coupled variable,
// in the smallest window that has so many, or else as many as any window has.
// A crossing may lack its coupler.
func (p *problem) cliquePaths(ctx context.Context, mirror int) [][]int32 {
	const offsets = 4 // windows tried along each side, less one
	g, want := newGrid(p, mirror), len(p.coupled)
	lines := len(g[0])
	var best [][2]int
	var bestWindow window
	for size := max(1, min(want, lines*3/4)); size <= lines && len(best) < want && ctx.Err() == nil; size += 1 + lines/100 {
		for i := range (offsets + 1) * (offsets + 1) {
			// The middle comes first, since chains can bend out on all sides there.
			left, top := (i+offsets/2)%(offsets+1), (i/(offsets+1)+offsets/2)%(offsets+1)
			w := window{left: (lines - size) * left / offsets, top: (lines - size) * top / offsets, size: size}
			if corners := g.corners(w, p.graph); len(corners) > len(best) {
				best, bestWindow = corners, w
			}
			if len(best) >= want {
				break
			}
		}
	}
	paths := make([][]int32, min(want, len(best)))
	for i := range paths {
		paths[i] = g.path(bestWindow, best[i])
	}
	return paths
}

// lay gives the paths to the variables of highest degree, makes the links that a coupler allows,
// and trims what no link needs.
func (m *mover) lay(paths [][]int32) {
	variables := slices.Clone(m.coupled)
	slices.SortStableFunc(variables, func(a, b int32) int { return len(m.source.of(b)) - len(m.source.of(a)) })
	variables = variables[:len(paths)]
	slices.Sort(variables) // Variables with close numbers tend to be coupled.
	nodeOn := slices.Repeat([]int32{none}, m.target.size())
	for i, v := range variables {
		last := int32(none)
		for _, q := range paths[i] {
			last = m.add(v, q, last)
			nodeOn[q] = last
		}
	}
	for _, v := range variables {
		for _, own := range m.chains[v] {
			for _, q := range m.target.of(m.nodes[own].qubit) {
				if far := nodeOn[q]; far != none {
					i, coupled := slices.BinarySearch(m.source.of(v), m.nodes[far].variable)
					if arc := m.source.first[v] + int32(i); coupled && m.ends[arc] == none {
						m.link(arc, own, far)
					}
				}
			}
		}
	}
	for _, v := range variables {
		first, last := m.chains[v][0], m.chains[v][len(m.chains[v])-1]
		m.prune(first, 1)
		m.prune(last, 1)
	}
}
