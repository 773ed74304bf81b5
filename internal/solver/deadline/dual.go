// Package deadline is dual ascent on the exact layered graph, without building that graph.
//
// A terminal's set of nodes is a deadline for each vertex: the latest distance from the root at
// which the terminal can still be reached from it for free. An arc's reduced cost is a step
// function of the distance at which it is used, with steps only where some deadline has fallen.
// So time and memory follow the limit's effect, not its size. All of it is done in integers.
package deadline

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// step is an arc's reduced cost when it leaves its tail at a distance up to last, and after the step before.
type step struct{ last, reduced int64 }

// Dual certifies that every canonical optimum costs at least (value + the reduced costs of its
// arcs at their distances) / scale.
type Dual struct {
	problem      *core.Problem
	value, scale int64
	// steps covers each arc's window, which begins at the earliest distance of its tail.
	steps    [][]step
	earliest []int64
	// floor is each arc's least reduced cost, which spares most arcs a look at their steps.
	floor []int64
	// volume is the number of arcs into each vertex that have a window.
	volume []int64
	work   int64
}

// New returns the certificate that says nothing. ceiling is above every cost that matters.
func New(p *core.Problem, windows *layered.Windows, ceiling int64) *Dual {
	d := &Dual{problem: p, scale: max(min(1<<10, (1<<52)/max(ceiling+1, 1)), 1), steps: make([][]step, len(p.Arcs)), volume: make([]int64, p.Vertices())}
	d.earliest, _ = p.Earliest(nil)
	d.floor = slices.Repeat([]int64{core.Infinite}, len(p.Arcs))
	store := make([]step, len(p.Arcs))
	for i, a := range p.Arcs {
		if first, last := windows.Of(int32(i)); first <= last && a.Cost <= ceiling {
			store[i] = step{last, a.Cost * d.scale}
			d.steps[i] = store[i : i+1 : i+1]
			d.floor[i] = store[i].reduced
			d.volume[a.Head]++
		}
	}
	return d
}

// Bound returns the least whole cost that the certificate allows.
func (d *Dual) Bound() int64 { return core.Dual{Value: d.value, Scale: d.scale}.Bound() }

// unreached returns the terminals that no free path reaches within their limits.
func (d *Dual) unreached() []core.Vertex {
	p := d.problem
	arrival := slices.Repeat([]int64{core.Infinite}, p.Vertices())
	var queue minheap.Heap
	arrival[p.Root] = 0
	for queue.Push(p.Root, 0); queue.Len() > 0; {
		u, at := queue.Pop()
		if at > arrival[u] {
			continue
		}
		for _, i := range p.Out(u) {
			// A path may wait for a later step, since deadlines do not tell it from one that is on time.
			departure := at
			for _, s := range d.steps[i] {
				if s.last >= at && s.reduced == 0 {
					if a := &p.Arcs[i]; departure+a.Length < arrival[a.Head] {
						arrival[a.Head] = departure + a.Length
						queue.Push(a.Head, arrival[a.Head])
					}
					break
				}
				departure = max(departure, s.last+1)
			}
		}
	}
	d.work += int64(20*len(p.Arcs) + 50*p.Vertices())
	return slices.DeleteFunc(slices.Clone(p.Terminals), func(t core.Vertex) bool { return arrival[t] <= p.Limit[t] })
}
