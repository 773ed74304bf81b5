package reduce

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// detours says how much of a dual's slack a tree spends on reaching each vertex and on going on
// from it to a terminal. Every figure stops at slack+1, so that sums of many cannot overflow.
type detours struct {
	root     core.Vertex
	slack    int64
	reduced  []int64
	from, to []int64
}

// newDetours returns nil if the ceiling is too high to exclude anything.
func newDetours(ctx context.Context, p *core.Problem, dual core.Dual, ceiling int64) *detours {
	slack := max(dual.Slack(ceiling), -1)
	if ceiling >= core.Infinite/dual.Scale || slack >= core.Infinite/(4*maxTreeSize) {
		return nil
	}
	d := &detours{root: p.Root, slack: slack, reduced: make([]int64, len(p.Arcs))}
	for a, reduced := range dual.Reduced {
		if d.reduced[a] = min(reduced, slack+1); p.Arcs[a].Head == p.Root {
			d.reduced[a] = slack + 1
		}
	}
	d.from, d.to = d.distances(ctx, p, []core.Vertex{p.Root}, true), d.distances(ctx, p, p.Terminals, false)
	if ctx.Err() != nil {
		return nil
	}
	return d
}

func (d *detours) distances(ctx context.Context, p *core.Problem, starts []core.Vertex, forward bool) []int64 {
	distance := slices.Repeat([]int64{d.slack + 1}, p.Vertices())
	var queue minheap.Heap
	// Most arcs that matter are free, and need no heap.
	level := slices.Clone(starts)
	for _, v := range starts {
		distance[v] = 0
	}
	reach := func(v core.Vertex, at, step int64) {
		if at+step >= distance[v] {
			return
		}
		if distance[v] = at + step; step == 0 {
			level = append(level, v)
		} else {
			queue.Push(v, at+step)
		}
	}
	for count := 1; len(level)+queue.Len() > 0 && !interrupted(ctx, count); count++ {
		var v core.Vertex
		var at int64
		if last := len(level) - 1; last >= 0 {
			v, at, level = level[last], distance[level[last]], level[:last]
		} else if v, at = queue.Pop(); at > distance[v] {
			continue
		}
		if forward {
			for _, a := range p.Out(v) {
				reach(p.Arcs[a].Head, at, d.reduced[a])
			}
			continue
		}
		for a, end := p.In(v); a < end; a++ {
			reach(p.Arcs[a].Tail, at, d.reduced[a])
		}
	}
	return distance
}

// markDearArcs marks the arcs that no tree within the ceiling has. Paired arcs go only in pairs.
func (d *detours) markDearArcs(p *core.Problem, deleted []bool) {
	dear := func(a int32) bool { return d.from[p.Arcs[a].Tail]+d.reduced[a]+d.to[p.Arcs[a].Head] > d.slack }
	for a := range int32(len(p.Arcs)) {
		deleted[a] = deleted[a] || dear(a) && (p.Reverse == nil || dear(p.Reverse[a]))
	}
}
