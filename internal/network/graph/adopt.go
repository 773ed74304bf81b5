package graph

import "slices"

// Adopt makes an answer of arcs that may have answered another question. Only their ends count,
// which must be vertices of the instance. It hangs them from the root, prices them, and drops what
// no terminal needs. The error says why that gives no answer.
func (in *Instance) Adopt(arcs Tree) (Tree, error) {
	tree := in.Tree(in.hang(arcs))
	if _, err := in.Verify(tree); err != nil {
		return nil, err
	}
	return tree, nil
}

// Orient returns arcs with those turned round that lead towards the root.
func (in *Instance) Orient(arcs Tree) Tree {
	parents, oriented := in.hang(arcs), slices.Clone(arcs)
	for i, arc := range oriented {
		if parents[arc.From] == arc.To {
			oriented[i].From, oriented[i].To = arc.To, arc.From
		}
	}
	return oriented
}

// hang returns the parents that arcs give when they are followed from the root, either way.
func (in *Instance) hang(arcs Tree) Parents {
	edges := make([]Edge, len(arcs))
	for i, arc := range arcs {
		edges[i] = Edge{U: min(arc.From, arc.To), V: max(arc.From, arc.To)}
	}
	return NewAdjacency(in.Vertices(), edges).ShallowestParents(in.Root)
}
