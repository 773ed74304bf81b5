package graph

import (
	"cmp"
	"fmt"
	"slices"
)

// Arc is an edge of a tree, directed away from the root. Depth is that of To.
type Arc struct {
	From  Vertex `json:"from"`
	To    Vertex `json:"to"`
	Cost  int64  `json:"cost"`
	Depth int32  `json:"depth"`
}

// Tree is a set of arcs. Those that this package builds are sorted by (Depth, From, To).
type Tree []Arc

// Cost returns the sum of the arcs' costs.
func (t Tree) Cost() int64 {
	var sum int64
	for _, arc := range t {
		sum += arc.Cost
	}
	return sum
}

// Depth returns the depth of the deepest vertex.
func (t Tree) Depth() int {
	var deepest int32
	for _, arc := range t {
		deepest = max(deepest, arc.Depth)
	}
	return int(deepest)
}

// Parents gives each vertex its parent, or None.
type Parents []Vertex

// NoParents returns the parents of an empty tree.
func NoParents(vertices int) Parents { return slices.Repeat(Parents{None}, vertices) }

// Parents returns the tree as a parent for each of so many vertices.
func (t Tree) Parents(vertices int) Parents {
	parents := NoParents(vertices)
	for _, arc := range t {
		parents[arc.To] = arc.From
	}
	return parents
}

// Tree returns the paths that lead from the terminals to the root through parents, and nothing
// else. Terminals that do not get there are left out, so the result is for Verify to judge.
func (in *Instance) Tree(parents Parents) Tree {
	const unseen, adrift = 0, -1
	level := make([]int32, in.Vertices()) // depth + 1
	level[in.Root] = 1
	tree := make(Tree, 0, len(in.Terminals))
	var path []Vertex
	for _, v := range in.Terminals {
		for path = path[:0]; v != None && level[v] == unseen; v = parents[v] {
			level[v] = adrift
			path = append(path, v)
		}
		if v == None || level[v] == adrift {
			continue
		}
		for _, child := range slices.Backward(path) {
			cost, _ := in.Cost(v, child)
			tree = append(tree, Arc{From: v, To: child, Cost: cost, Depth: level[v]})
			level[child], v = level[v]+1, child
		}
	}
	slices.SortFunc(tree, func(a, b Arc) int {
		if a.Depth != b.Depth {
			return cmp.Compare(a.Depth, b.Depth)
		}
		return cmp.Compare(Edge{U: a.From, V: a.To}.ends(), Edge{U: b.From, V: b.To}.ends())
	})
	return tree
}

// Verify returns the cost of the tree, taken from the instance's own edges, or the first reason
// why it is not an answer. An answer uses edges of the graph at their costs, hangs from the root,
// states true depths within the limit, reaches every terminal, and has only terminals as leaves.
// The tree may come from anywhere, with its arcs in any order.
func (in *Instance) Verify(tree Tree) (int64, error) {
	const absent = -1
	depth := slices.Repeat([]int32{absent}, in.Vertices())
	depth[in.Root] = 0
	for _, arc := range tree {
		if err := in.verifyArc(arc); err != nil {
			return 0, err
		}
		if depth[arc.To] != absent {
			return 0, fmt.Errorf("the tree reaches %q twice", in.Names[arc.To])
		}
		depth[arc.To] = arc.Depth
	}
	// Depths fall by one towards each parent, so every path ends at the root and none is a cycle.
	needed := in.Required()
	for _, arc := range tree {
		if depth[arc.From] != arc.Depth-1 {
			return 0, fmt.Errorf("%q is at depth %d, but its parent %q is not at depth %d",
				in.Names[arc.To], arc.Depth, in.Names[arc.From], arc.Depth-1)
		}
		needed[arc.From] = true
	}
	for v, isNeeded := range needed {
		if isNeeded && depth[v] == absent {
			return 0, fmt.Errorf("the tree does not reach terminal %q", in.Names[v])
		}
		if !isNeeded && depth[v] != absent {
			return 0, fmt.Errorf("%q is a leaf but no terminal", in.Names[v])
		}
	}
	return tree.Cost(), nil
}

func (in *Instance) verifyArc(arc Arc) error {
	if min(arc.From, arc.To) < 0 || int(max(arc.From, arc.To)) >= in.Vertices() {
		return fmt.Errorf("the tree joins vertices number %d and %d, but the graph has %d", arc.From, arc.To, in.Vertices())
	}
	from, to := in.Names[arc.From], in.Names[arc.To]
	switch cost, exists := in.Cost(arc.From, arc.To); {
	case !exists:
		return fmt.Errorf("the graph has no edge from %q to %q", from, to)
	case cost != arc.Cost:
		return fmt.Errorf("the edge from %q to %q costs %s, not %s", from, to, in.Format(cost), in.Format(arc.Cost))
	case arc.Depth < 1 || int(arc.Depth) > in.Depth():
		return fmt.Errorf("%q is at depth %d, outside 1 to %d", to, arc.Depth, in.Depth())
	}
	return nil
}
