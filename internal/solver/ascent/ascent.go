// Package ascent bounds a tree's cost by Wong's dual ascent ("A dual ascent approach for Steiner
// tree problems on a directed graph", 1984). Every tree enters the set of nodes from which a
// terminal is reached for free, so the cheapest arc into that set can be moved from the reduced
// costs to the bound. All of it is done in integers.
package ascent

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// Task is a graph whose trees hang from Root and enter one node of each target.
type Task struct {
	Graph   *core.Digraph
	Root    int32
	Targets [][]int32
	// Earlier, unless it is nil, names for each node another that leads to it for free, or None.
	Earlier []int32
	// Sizes, unless it is nil, orders the sets by the sums of their nodes' sizes, and not by their cuts.
	Sizes []int64
	// Work ends the ascent early, unless it is zero.
	Work int64
	// Raised, unless it is nil, is told each cut, which it must not keep, with the amount taken from its arcs.
	Raised func(cut []int32, amount int64)
}

// Flat returns the task of a problem without its limits.
func Flat(p *core.Problem) Task {
	task := Task{Graph: &p.Digraph, Root: p.Root, Targets: make([][]int32, len(p.Terminals))}
	for i := range p.Terminals {
		task.Targets[i] = p.Terminals[i : i+1]
	}
	return task
}

type ascent struct {
	Task
	*core.Dual
	// inside[node] == stamp marks the set, members lists it, and cut is the arcs into it.
	inside  []int32
	stamp   int32
	members []int32
	cut     []int32
	size    int64
	// active marks the root, and the targets of one node that are still to be reached.
	active []bool
	work   int64
}

// Ascend raises d until every target is reached for free, and returns its work. If one cannot
// be reached at all, d's value becomes Infinite. It stops early when ctx ends.
func (task Task) Ascend(ctx context.Context, d *core.Dual, random *rand.Rand) int64 {
	a := ascent{Task: task, Dual: d, inside: make([]int32, task.Graph.Vertices()), active: make([]bool, task.Graph.Vertices())}
	a.active[task.Root] = true
	var queue minheap.Heap
	for _, i := range random.Perm(len(task.Targets)) {
		if queue.Push(int32(i), 0); len(task.Targets[i]) == 1 {
			a.active[task.Targets[i][0]] = true
		}
	}
	// The target with the smallest cut goes next, which spends the fewest reduced costs.
	for queue.Len() > 0 && a.Value < core.Infinite && (task.Work == 0 || a.work < task.Work) && ctx.Err() == nil {
		i, _ := queue.Pop()
		rival := core.Infinite
		if queue.Len() > 0 {
			rival = queue.Least()
		}
		target := task.Targets[i]
		if len(target) == 1 {
			a.active[target[0]] = false
		}
		if a.grow(target, rival+rival/8) {
			if queue.Push(i, a.size); len(target) == 1 {
				a.active[target[0]] = true
			}
		}
	}
	return a.work
}

// turnWork is the most work that one target does before Ascend looks at its context again.
const turnWork = 20e6

// grow raises a target's cuts while they have at most so many arcs, and reports whether it needs more.
func (a *ascent) grow(target []int32, most int64) bool {
	a.stamp, a.size = a.stamp+1, 0
	a.members, a.cut = a.members[:0], a.cut[:0]
	for _, node := range target {
		a.enter(node)
	}
	arcs := a.Graph.Arcs
	for scanned, pause := 0, a.work+turnWork; ; {
		for ; scanned < len(a.members); scanned++ {
			if !a.scan(a.members[scanned]) {
				return false
			}
		}
		least, cut := core.Infinite, a.cut[:0]
		a.work += int64(2 * len(a.cut))
		for _, arc := range a.cut {
			if a.inside[arcs[arc].Tail] != a.stamp {
				least, cut = min(least, a.Reduced[arc]), append(cut, arc)
			}
		}
		if a.cut = cut; a.Sizes == nil {
			a.size = int64(len(cut))
		}
		if a.size > most {
			return true
		}
		if a.Value = min(a.Value+least, core.Infinite); a.Value == core.Infinite {
			return false
		}
		if a.Raised != nil {
			a.Raised(cut, least)
		}
		for _, arc := range cut {
			if a.Reduced[arc] -= least; a.Reduced[arc] == 0 {
				a.enter(arcs[arc].Tail)
			}
		}
		if a.work > pause {
			return true
		}
	}
}

func (a *ascent) enter(node int32) {
	if a.inside[node] != a.stamp {
		a.inside[node] = a.stamp
		a.members = append(a.members, node)
	}
}

// scan adds a member's arcs to the cut or their tails to the set. It reports false once the
// target is served: by the root, or by another that is still to be reached.
func (a *ascent) scan(node int32) bool {
	if a.active[node] {
		return false
	}
	if a.Sizes != nil {
		a.size += a.Sizes[node]
	}
	if a.Earlier != nil && a.Earlier[node] != core.None {
		a.enter(a.Earlier[node])
	}
	first, end := a.Graph.In(node)
	a.work += int64(4 + end - first)
	for arc := first; arc < end; arc++ {
		if a.Reduced[arc] == 0 {
			a.enter(a.Graph.Arcs[arc].Tail)
		} else {
			a.cut = append(a.cut, arc)
		}
	}
	return true
}
