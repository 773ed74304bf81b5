package layered

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const (
	// Pruning stays linear: it ends after maxPasses, or after a pass that drops one arc in negligible.
	maxPasses, negligible = 8, 200
	// maxWitnesses bounds the search for an arc's parent or child. An arc is kept when it runs out.
	maxWitnesses = 64
)

// Prune marks in dropped the arcs of an exact graph that no canonical optimum uses, given that it
// uses none of those marked already and that it holds every required vertex. It stops early when
// ctx ends.
func (g *Graph) Prune(ctx context.Context, required, dropped []bool) {
	if !g.Exact() {
		return
	}
	p := pruner{Graph: g, required: required, dropped: dropped, Shortcuts: NewShortcuts(g.Problem)}
	for pass := 0; pass < maxPasses && ctx.Err() == nil; pass++ {
		p.removed = 0
		p.downwards(ctx)
		if p.upwards(ctx); p.removed <= len(g.Arcs)/negligible {
			return
		}
	}
}

// Reduce returns the graph less what Prune drops.
func (g *Graph) Reduce(ctx context.Context) *Graph {
	dropped := make([]bool, len(g.Arcs))
	g.Prune(ctx, g.Problem.Required, dropped)
	return g.Without(dropped)
}

type pruner struct {
	*Graph
	*Shortcuts
	required, dropped []bool
	removed           int
}

func (p *pruner) drop(arc int32) { p.dropped[arc], p.removed = true, p.removed+1 }

// ceilings returns for each required vertex the farthest that it can be.
func (p *pruner) ceilings() []int64 {
	ceiling := make([]int64, len(p.required))
	for i, a := range p.Arcs {
		if !p.dropped[i] {
			ceiling[p.Nodes[a.Head].Vertex] = p.Nodes[a.Head].Distance
		}
	}
	for v, required := range p.required {
		if !required {
			ceiling[v] = core.Infinite
		}
	}
	return ceiling
}

// downwards drops the arcs whose head has a better way up, and those whose tail has no way up.
func (p *pruner) downwards(ctx context.Context) {
	ceiling := p.ceilings()
	// The cost of joining a vertex, at the distance reached so far, to a part that every tree has.
	join := slices.Repeat([]int64{core.Infinite}, len(p.required))
	joinNode := make([]int64, len(p.Nodes))
	for node := Root + 1; int(node) < len(p.Nodes) && (node%256 != 0 || ctx.Err() == nil); node++ {
		v, distance := p.Nodes[node].Vertex, p.Nodes[node].Distance
		first, end := p.In(node)
		for _, a := range p.Arcs[first:end] {
			// A path of no length could start below v.
			if a.Length > 0 {
				join[v] = min(join[v], joinNode[a.Tail]+a.Cost)
			}
		}
		dearest := min(join[v], p.dearestParent(v, distance, ceiling))
		p.Into(v)
		for i := first; i < end; i++ {
			if a := &p.Arcs[i]; !p.dropped[i] && (a.Cost > dearest || a.Tail != Root && !p.hasParent(a)) {
				p.drop(i)
			}
		}
		if joinNode[node] = join[v]; distance >= ceiling[v] {
			joinNode[node] = 0
		}
	}
}

// dearestParent returns the most that v would pay to be at a distance, given its required
// neighbours that are sure to be above it. A tie goes to the neighbour if that brings v nearer.
func (p *pruner) dearestParent(v core.Vertex, distance int64, ceiling []int64) int64 {
	dearest := core.Infinite
	first, end := p.Problem.In(v)
	for _, a := range p.Problem.Arcs[first:end] {
		switch arrival := ceiling[a.Tail] + a.Length; {
		case a.Cost > dearest:
			return dearest
		case arrival < distance:
			return a.Cost - 1
		case arrival == distance && a.Length > 0:
			dearest = a.Cost
		}
	}
	return dearest
}

// hasParent reports whether a's tail has a parent that a's head, in focus, would not rather have.
func (p *pruner) hasParent(a *core.Arc) bool {
	first, end := p.In(a.Tail)
	witnesses := 0
	for i := first; i < end; i++ {
		if p.dropped[i] {
			continue
		}
		if witnesses++; witnesses > maxWitnesses || !p.Bypasses(p.Nodes[p.Arcs[i].Tail].Vertex, &p.Arcs[i], a) {
			return true
		}
	}
	return false
}

// upwards drops the arcs that would end in a needless leaf.
func (p *pruner) upwards(ctx context.Context) {
	for node := int32(len(p.Nodes)) - 1; node >= Root && (node%256 != 0 || ctx.Err() == nil); node-- {
		focused := false
		for _, i := range p.Out(node) {
			if a := &p.Arcs[i]; !p.dropped[i] && !p.required[p.Nodes[a.Head].Vertex] {
				if !focused {
					focused = true
					p.OutOf(p.Nodes[node].Vertex)
				}
				if !p.hasChild(a) {
					p.drop(i)
				}
			}
		}
	}
}

// hasChild reports whether a's head has a child that would not rather hang from a's tail, in focus.
func (p *pruner) hasChild(a *core.Arc) bool {
	witnesses := 0
	for _, i := range p.Out(a.Head) {
		if p.dropped[i] {
			continue
		}
		if witnesses++; witnesses > maxWitnesses || !p.Bypasses(p.Nodes[p.Arcs[i].Head].Vertex, a, &p.Arcs[i]) {
			return true
		}
	}
	return false
}
