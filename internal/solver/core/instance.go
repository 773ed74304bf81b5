package core

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Translation is an instance as a problem. Vertices keep their numbers.
type Translation struct {
	*Problem
	// Grain is the instance's cost for each unit of the problem's. The coarser the unit, the more
	// a bound gains from being rounded up.
	Grain    int64
	instance *graph.Instance
}

// Translate takes an instance that has no negative cost.
func Translate(in *graph.Instance) Translation {
	t := Translation{Grain: in.Grain(), instance: in}
	arcs := make([]Arc, 0, 2*len(in.Edges))
	for _, e := range in.Edges {
		cost := e.Cost / t.Grain
		arcs = append(arcs, Arc{Tail: e.U, Head: e.V, Cost: cost, Length: 1}, Arc{Tail: e.V, Head: e.U, Cost: cost, Length: 1})
	}
	var limit []int64
	if in.Depth() < in.Vertices()-1 {
		limit = slices.Repeat([]int64{int64(in.Depth())}, in.Vertices())
	}
	t.Problem, _ = New(in.Root, in.Required(), limit, arcs)
	return t
}

// Answer returns a tree of the problem as one of the instance.
func (t Translation) Answer(tree Tree) graph.Tree {
	parents := graph.NoParents(t.Vertices())
	for _, a := range tree {
		parents[t.Arcs[a].Head] = t.Arcs[a].Tail
	}
	return t.instance.Tree(parents)
}

// ArcsOf returns the problem's arcs for those of a tree over the instance's vertices, as far as
// it has them. A valid tree of the instance, in its usual order, gives a valid tree of the problem.
func (t Translation) ArcsOf(tree graph.Tree) []int32 {
	arcs := make([]int32, 0, len(tree))
	for _, arc := range tree {
		first, end := t.In(arc.To)
		if at := slices.IndexFunc(t.Arcs[first:end], func(a Arc) bool { return a.Tail == arc.From }); at >= 0 {
			arcs = append(arcs, first+int32(at))
		}
	}
	return arcs
}
