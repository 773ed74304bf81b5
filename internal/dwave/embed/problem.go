package embed

import (
	"fmt"
	"slices"

	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

// adjacency is a graph in compressed rows. An arc is an index into heads.
type adjacency struct{ first, heads []int32 }

func newAdjacency(vertices int, edges [][2]int32) adjacency {
	rows := make([][]int32, vertices)
	for _, e := range edges {
		rows[e[0]], rows[e[1]] = append(rows[e[0]], e[1]), append(rows[e[1]], e[0])
	}
	a := adjacency{first: make([]int32, 1, vertices+1)}
	for _, row := range rows {
		slices.Sort(row)
		a.appendRow(slices.Compact(row))
	}
	return a
}

func (a *adjacency) appendRow(row []int32) {
	a.heads = append(a.heads, row...)
	a.first = append(a.first, int32(len(a.heads)))
}

func (a *adjacency) size() int          { return len(a.first) - 1 }
func (a *adjacency) of(v int32) []int32 { return a.heads[a.first[v]:a.first[v+1]] }

// walk returns the unseen vertices that start reaches, nearest first, and marks them seen.
func (a *adjacency) walk(start int32, seen []bool) []int32 {
	order := []int32{start}
	seen[start] = true
	for i := 0; i < len(order); i++ {
		for _, v := range a.of(order[i]) {
			if !seen[v] {
				seen[v], order = true, append(order, v)
			}
		}
	}
	return order
}

// problem is what the tries of one search share. They only read it.
type problem struct {
	graph          *topology.Graph
	source, target adjacency
	// reverse maps each arc of the source to the arc that runs the other way.
	reverse []int32
	// coupled lists the variables that have an edge. The others take what qubits are left.
	coupled []int32
	// region is the largest connected part of the target, from its centre outwards.
	region []int32
	// lines is the width of the grid that the qubits lie in, or 0 if their geometry is unknown.
	lines int
}

// newProblem indexes a valid source, or tells why counting shows that it cannot fit.
func newProblem(source Source, g *topology.Graph) (*problem, error) {
	if source.Variables > len(g.Qubits) {
		return nil, fmt.Errorf("%w: it has %d variables, and the graph has %d qubits", ErrDoesNotFit, source.Variables, len(g.Qubits))
	}
	p := &problem{graph: g, source: newAdjacency(source.Variables, source.Edges)}
	if edges := len(p.source.heads) / 2; edges > len(g.Couplers) {
		return nil, fmt.Errorf("%w: it has %d couplers, and the graph has %d", ErrDoesNotFit, edges, len(g.Couplers))
	}
	p.target.first = []int32{0}
	var row []int32
	maxDegree := 0
	for q := range g.NumQubits {
		row = row[:0]
		for _, r := range g.Neighbours(q) {
			row = append(row, int32(r))
		}
		p.target.appendRow(row)
		maxDegree = max(maxDegree, len(row))
	}
	// A chain of n qubits has at most n·(maxDegree-2)+2 couplers that leave it.
	needed, gain := 0, max(1, maxDegree-2)
	for v := range int32(source.Variables) {
		neighbours := p.source.of(v)
		needed += max(1, (len(neighbours)-2+gain-1)/gain)
		if len(neighbours) > 0 {
			p.coupled = append(p.coupled, v)
		}
		for _, u := range neighbours {
			i, _ := slices.BinarySearch(p.source.of(u), v)
			p.reverse = append(p.reverse, p.source.first[u]+int32(i))
		}
	}
	if needed > len(g.Qubits) {
		return nil, fmt.Errorf("%w: its chains need at least %d qubits, and the graph has %d", ErrDoesNotFit, needed, len(g.Qubits))
	}
	p.findRegion()
	for _, q := range p.region {
		if s, placed := g.Segment(int(q)); placed {
			p.lines = max(p.lines, s.To, s.Line+1)
		}
	}
	return p, nil
}

func (p *problem) findRegion() {
	seen := make([]bool, p.target.size())
	for _, q := range p.graph.Qubits {
		if !seen[q] {
			if part := p.target.walk(int32(q), seen); len(part) > len(p.region) {
				p.region = part
			}
		}
	}
	if len(p.region) == 0 {
		return
	}
	// The centre is the qubit least far from a few landmarks, each far from those before it.
	const landmarks = 6
	farthest, nearest := make([]int, len(seen)), slices.Repeat([]int{len(seen)}, len(seen))
	landmark := p.region[len(p.region)-1]
	for range landmarks {
		clear(seen)
		// The rank in a breadth-first walk stands in for the distance.
		for rank, q := range p.target.walk(landmark, seen) {
			farthest[q], nearest[q] = max(farthest[q], rank), min(nearest[q], rank)
		}
		landmark = slices.MaxFunc(p.region, func(a, b int32) int { return nearest[a] - nearest[b] })
	}
	clear(seen)
	p.region = p.target.walk(slices.MinFunc(p.region, func(a, b int32) int { return farthest[a] - farthest[b] }), seen)
}

// complete gives each variable without edges a free qubit, and sorts the chains.
// It returns nil when too few qubits are free.
func (p *problem) complete(chains Chains) Chains {
	taken := make([]bool, p.graph.NumQubits)
	for _, chain := range chains {
		slices.Sort(chain)
		for _, q := range chain {
			taken[q] = true
		}
	}
	free := slices.DeleteFunc(slices.Clone(p.graph.Qubits), func(q int) bool { return taken[q] })
	for v, chain := range chains {
		if len(chain) == 0 {
			if len(free) == 0 {
				return nil
			}
			chains[v], free = []int{free[0]}, free[1:]
		}
	}
	return chains
}
