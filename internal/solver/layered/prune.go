package layered

import (
	"context"
	"math"
	"slices"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

const (
	// never is a cost above that of any path. Adding an arc's cost to it does not overflow.
	never = math.MaxInt64 / 4
	// Pruning stays linear: it ends after maxPasses, or after a pass that drops one arc in negligible.
	maxPasses, negligible = 8, 200
	// maxWitnesses bounds the search for an arc's parent or child. An arc is kept when it runs out.
	maxWitnesses = 64
)

// Prune marks in dropped the arcs that no canonical optimum uses, given that it uses none of
// those marked already and that it holds every required vertex. adjacency is the instance's.
// It stops early when ctx ends.
func (g *Graph) Prune(ctx context.Context, adjacency graph.Adjacency, required, dropped []bool) {
	if g.Flat {
		return
	}
	p := pruner{
		Graph: g, adjacency: adjacency, required: required, dropped: dropped,
		direct: slices.Repeat([]int64{never}, len(adjacency)),
	}
	for pass := 0; pass < maxPasses && ctx.Err() == nil; pass++ {
		p.removed = 0
		p.downwards()
		if p.upwards(); p.removed <= len(g.Arcs)/negligible {
			return
		}
	}
}

type pruner struct {
	*Graph
	adjacency         graph.Adjacency
	required, dropped []bool
	// direct is the cost of the edge to each vertex from the one in focus.
	direct  []int64
	removed int
}

func (p *pruner) drop(arc int32) { p.dropped[arc], p.removed = true, p.removed+1 }

// focus fills direct for v. The vertex itself counts as free, which rules out going straight back.
func (p *pruner) focus(v graph.Vertex) {
	p.direct[v] = 0
	for _, next := range p.adjacency[v] {
		p.direct[next.To] = next.Cost
	}
}

func (p *pruner) unfocus(v graph.Vertex) {
	p.direct[v] = never
	for _, next := range p.adjacency[v] {
		p.direct[next.To] = never
	}
}

// ceilings returns for each required vertex the deepest that it can be.
func (p *pruner) ceilings() []int32 {
	ceiling := make([]int32, len(p.required))
	for i, a := range p.Arcs {
		if head := p.Nodes[a.Head]; !p.dropped[i] {
			ceiling[head.Vertex] = head.Depth
		}
	}
	for v, required := range p.required {
		if !required {
			ceiling[v] = graph.Unreachable
		}
	}
	return ceiling
}

// downwards drops the arcs whose head has a better way up, and those whose tail has no way up.
func (p *pruner) downwards() {
	ceiling := p.ceilings()
	// The cost of joining a vertex, at the depth reached so far, to a part that every tree has.
	join := slices.Repeat([]int64{never}, len(p.required))
	joinNode := make([]int64, len(p.Nodes))
	for node := Root + 1; int(node) < len(p.Nodes); node++ {
		v, depth := p.Nodes[node].Vertex, p.Nodes[node].Depth
		first, end := p.In(node)
		for _, a := range p.Arcs[first:end] {
			join[v] = min(join[v], joinNode[a.Tail]+a.Cost)
		}
		dearest := min(join[v], p.dearestParent(v, depth, ceiling))
		p.focus(v)
		for i := first; i < end; i++ {
			if a := p.Arcs[i]; !p.dropped[i] && (a.Cost > dearest || a.Tail != Root && !p.hasParent(a)) {
				p.drop(i)
			}
		}
		p.unfocus(v)
		if joinNode[node] = join[v]; depth >= ceiling[v] {
			joinNode[node] = 0
		}
	}
}

// dearestParent returns the most that v would pay to be at depth, given its required neighbours
// that are sure to be above it. A tie goes to the neighbour if that makes v shallower.
func (p *pruner) dearestParent(v graph.Vertex, depth int32, ceiling []int32) int64 {
	dearest := int64(never)
	for _, next := range p.adjacency[v] {
		switch {
		case next.Cost > dearest:
			return dearest
		case ceiling[next.To] < depth-1:
			return next.Cost - 1
		case ceiling[next.To] == depth-1:
			dearest = next.Cost
		}
	}
	return dearest
}

// hasParent reports whether a's tail has a parent that a's head, in focus, would not rather have.
func (p *pruner) hasParent(a Arc) bool {
	first, end := p.In(a.Tail)
	witnesses := 0
	for i := first; i < end; i++ {
		if p.dropped[i] {
			continue
		}
		if witnesses++; witnesses > maxWitnesses || p.direct[p.Nodes[p.Arcs[i].Tail].Vertex] > a.Cost {
			return true
		}
	}
	return false
}

// upwards drops the arcs that would end in a needless leaf.
func (p *pruner) upwards() {
	for node := int32(len(p.Nodes)) - 1; node >= Root; node-- {
		u := p.Nodes[node].Vertex
		p.focus(u)
		for _, i := range p.Out(node) {
			if head := p.Arcs[i].Head; !p.dropped[i] && !p.required[p.Nodes[head].Vertex] && !p.hasChild(head) {
				p.drop(i)
			}
		}
		p.unfocus(u)
	}
}

// hasChild reports whether a node has a child that would not rather hang from the vertex in focus.
func (p *pruner) hasChild(node int32) bool {
	witnesses := 0
	for _, i := range p.Out(node) {
		if p.dropped[i] {
			continue
		}
		if witnesses++; witnesses > maxWitnesses || p.direct[p.Nodes[p.Arcs[i].Head].Vertex] > p.Arcs[i].Cost {
			return true
		}
	}
	return false
}

// Reduce returns the graph less what Prune drops.
func (g *Graph) Reduce(ctx context.Context, adjacency graph.Adjacency, required []bool) *Graph {
	dropped := make([]bool, len(g.Arcs))
	g.Prune(ctx, adjacency, required, dropped)
	return g.Without(dropped)
}
