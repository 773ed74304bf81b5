package graph

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/decimal"
)

// Vertex is an index into an instance's Names.
type Vertex = int32

// None stands where there is no vertex.
const None Vertex = -1

// Edge is an undirected edge with U < V. Its cost is in the instance's units.
type Edge struct {
	U, V Vertex
	Cost int64
}

// Instance asks for the cheapest tree that joins Terminals to Root in at most MaxDepth hops.
// It is canonical: the order in which a file lists things leaves no trace in it.
// Nothing changes an instance once it is built.
type Instance struct {
	// Names has integers first, by value, and then all other names, by their bytes.
	Names []string
	// Edges is sorted by (U, V), and has no loops and no parallel edges.
	Edges []Edge
	// Scale is the number of decimal places: a cost of c units means c / 10^Scale.
	Scale int
	Root  Vertex
	// Terminals is sorted and leaves out the root.
	Terminals []Vertex
	// MaxDepth is the hop limit, or NoLimit.
	MaxDepth int
}

// NoLimit is the MaxDepth of a question whose tree may have any depth.
const NoLimit = 0

// Limited reports whether the question has a hop limit, even one that no tree can break.
func (in *Instance) Limited() bool { return in.MaxDepth != NoLimit }

// Vertices returns the number of vertices.
func (in *Instance) Vertices() int { return len(in.Names) }

// Spanning reports whether every vertex must be in the tree.
func (in *Instance) Spanning() bool { return len(in.Terminals) == in.Vertices()-1 }

// Depth returns the deepest that a tree can be: the vertex count less one, unless the limit is lower.
func (in *Instance) Depth() int {
	if !in.Limited() {
		return in.Vertices() - 1
	}
	return min(in.MaxDepth, in.Vertices()-1)
}

// Required reports for each vertex whether it is the root or a terminal.
func (in *Instance) Required() []bool {
	required := make([]bool, in.Vertices())
	required[in.Root] = true
	for _, t := range in.Terminals {
		required[t] = true
	}
	return required
}

// Cost returns the cost of the edge between u and v, if there is one, in O(log edges).
func (in *Instance) Cost(u, v Vertex) (int64, bool) {
	// Every tree that is built or verified comes here for each arc, so the search calls nothing.
	wanted := Edge{U: min(u, v), V: max(u, v)}.ends()
	first, end := 0, len(in.Edges)
	for first < end {
		if middle := int(uint(first+end) / 2); in.Edges[middle].ends() < wanted {
			first = middle + 1
		} else {
			end = middle
		}
	}
	if first == len(in.Edges) || in.Edges[first].ends() != wanted {
		return 0, false
	}
	return in.Edges[first].Cost, true
}

// ends orders edges by (U, V).
func (e Edge) ends() int64 { return int64(e.U)<<32 + int64(e.V) }

// Format writes a cost as the user's decimal.
func (in *Instance) Format(cost int64) string { return decimal.Format(cost, in.Scale) }

// WithMaxDepth returns the same question under another hop limit.
func (in *Instance) WithMaxDepth(maxDepth int) *Instance {
	other := *in
	other.MaxDepth = maxDepth
	return &other
}

// Nonnegative returns an instance with the same trees and no negative cost, and what must be
// added to the cost of a tree there to get its cost here. Only spanning instances have
// negative costs, and all their trees have equally many edges, so one shift serves them all.
func (in *Instance) Nonnegative() (shifted *Instance, constant int64) {
	var least int64
	for _, e := range in.Edges {
		least = min(least, e.Cost)
	}
	if least == 0 {
		return in, 0
	}
	other := *in
	other.Edges = slices.Clone(in.Edges)
	for i := range other.Edges {
		other.Edges[i].Cost -= least
	}
	return &other, least * int64(len(in.Terminals))
}

// Grain returns the greatest common divisor of the costs, or 1 if all are zero.
// The costs of any two trees differ by a multiple of it.
func (in *Instance) Grain() int64 {
	var grain int64
	for _, e := range in.Edges {
		for rest := max(e.Cost, -e.Cost); rest != 0; {
			grain, rest = rest, grain%rest
		}
	}
	return max(grain, 1)
}
