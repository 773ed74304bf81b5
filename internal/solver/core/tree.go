package core

import (
	"fmt"
	"slices"
)

// Tree lists arcs of a problem, each after the arc above it. A nil tree is none at all; the tree
// of a problem with no terminals is empty.
type Tree []int32

// Cost returns the sum of a tree's costs, or Infinite if it is nil.
func (p *Problem) Cost(tree Tree) int64 {
	if tree == nil {
		return Infinite
	}
	var cost int64
	for _, a := range tree {
		cost += p.Arcs[a].Cost
	}
	return cost
}

// Tree returns the paths from the root to the terminals, given the arc into each vertex or None.
// It returns nil if some terminal has no such path. It does not check the limits.
func (p *Problem) Tree(into []int32) Tree {
	const unseen, climbing, joined = 0, 1, 2
	state := make([]uint8, p.Vertices())
	state[p.Root] = joined
	tree := make(Tree, 0, len(p.Terminals))
	for _, v := range p.Terminals {
		start := len(tree)
		for ; state[v] == unseen && into[v] != None; v = p.Arcs[into[v]].Tail {
			state[v], tree = climbing, append(tree, into[v])
		}
		if state[v] != joined {
			return nil
		}
		slices.Reverse(tree[start:])
		for _, a := range tree[start:] {
			state[p.Arcs[a].Head] = joined
		}
	}
	return tree
}

// Marks returns, for each arc, whether it is among the given ones. In an undirected problem an
// arc stands for its reverse too.
func (p *Problem) Marks(lists ...[]int32) []bool {
	marks := make([]bool, len(p.Arcs))
	for _, arcs := range lists {
		for _, a := range arcs {
			if marks[a] = true; p.Undirected() {
				marks[p.Reverse[a]] = true
			}
		}
	}
	return marks
}

// ShortestTree returns a tree of shortest paths along the usable arcs, or nil if they hold no
// valid tree. nil means all arcs.
func (p *Problem) ShortestTree(usable []bool) Tree {
	_, last := p.Earliest(usable)
	return p.Tree(last)
}

// Verify returns the first reason why a tree is not an answer, if there is one.
func (p *Problem) Verify(tree Tree) error {
	distance := slices.Repeat([]int64{Infinite}, p.Vertices())
	distance[p.Root] = 0
	for _, i := range tree {
		a := p.Arcs[i]
		switch {
		case distance[a.Tail] == Infinite:
			return fmt.Errorf("vertex %d hangs from vertex %d, which is not in the tree before it", a.Head, a.Tail)
		case distance[a.Head] != Infinite:
			return fmt.Errorf("the tree reaches vertex %d twice", a.Head)
		}
		if distance[a.Head] = distance[a.Tail] + a.Length; distance[a.Head] > p.LimitOf(a.Head) {
			return fmt.Errorf("vertex %d is at distance %d, beyond its limit of %d", a.Head, distance[a.Head], p.Limit[a.Head])
		}
	}
	for _, t := range p.Terminals {
		if distance[t] == Infinite {
			return fmt.Errorf("the tree does not reach terminal %d", t)
		}
	}
	return nil
}
