package bound

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// ascent is Wong's dual ascent ("A dual ascent approach for Steiner tree problems on a directed
// graph", 1984). Every tree enters the set of nodes from which a terminal is reached for free,
// so the cheapest arc into that set can be moved from the reduced costs to the bound.
type ascent struct {
	*subproblem
	dual
	// inside[node] == stamp marks the set, members lists it, and cut is the arcs into it.
	inside  []int32
	stamp   int32
	members []int32
	cut     []int32
	// active marks the terminals that are still to be reached.
	active []bool
	found  []row
	// room is how many more entries found may take.
	room int
}

// ascend raises d until every terminal is reached for free, until the subproblem's work reaches
// limit, or until ctx ends. It returns the cuts that it raised, as far as there is room.
func (s *subproblem) ascend(ctx context.Context, d dual, random *rand.Rand, limit int64) (dual, []row) {
	a := ascent{subproblem: s, dual: d, inside: make([]int32, len(s.graph.Nodes)), active: make([]bool, len(s.required)), room: s.maxEntries}
	var queue minheap.Heap
	terminals := s.terminals()
	for _, i := range random.Perm(len(terminals)) {
		queue.Push(terminals[i], 0)
		a.active[terminals[i]] = true
	}
	// The terminal with the smallest cut goes next, which spends the fewest reduced costs.
	for queue.Len() > 0 && a.value < infinite && s.work < limit && ctx.Err() == nil {
		t, _ := queue.Pop()
		rival := int64(infinite)
		if queue.Len() > 0 {
			rival = queue.Least()
		}
		if a.active[t] = a.grow(t, rival+rival/8); a.active[t] {
			queue.Push(t, int64(len(a.cut)))
		}
	}
	return a.dual, a.found
}

// grow raises t's cuts while they have at most so many arcs, and reports whether t needs more.
func (a *ascent) grow(t graph.Vertex, most int64) bool {
	a.stamp++
	a.members, a.cut = a.members[:0], a.cut[:0]
	for _, node := range a.graph.Copies(t) {
		a.enter(node)
	}
	for scanned := 0; ; {
		for ; scanned < len(a.members); scanned++ {
			if !a.scan(a.members[scanned], t) {
				return false
			}
		}
		least, cut := int64(infinite), a.cut[:0]
		a.work += int64(2 * len(a.cut))
		for _, arc := range a.cut {
			if a.inside[a.graph.Arcs[arc].Tail] != a.stamp {
				least, cut = min(least, a.dual.reduced[arc]), append(cut, arc)
			}
		}
		if a.cut = cut; int64(len(cut)) > most {
			return true
		}
		if a.value = min(a.value+least, infinite); a.value == infinite {
			return false
		}
		if a.room -= len(cut); a.room >= 0 {
			a.found = append(a.found, row{plus: append([]int32(nil), cut...), least: 1, multiplier: float64(least) / float64(a.scale)})
		}
		for _, arc := range cut {
			if a.dual.reduced[arc] -= least; a.dual.reduced[arc] == 0 {
				a.enter(a.graph.Arcs[arc].Tail)
			}
		}
	}
}

func (a *ascent) enter(node int32) {
	if a.inside[node] != a.stamp {
		a.inside[node] = a.stamp
		a.members = append(a.members, node)
	}
}

// scan adds a member's arcs to the cut or their tails to the set. It reports false once t is
// served: by the root, or by another active terminal whose only copy this is.
func (a *ascent) scan(node int32, t graph.Vertex) bool {
	if v := a.graph.Nodes[node].Vertex; node == layered.Root || v != t && a.active[v] && len(a.graph.Copies(v)) == 1 {
		return false
	}
	first, end := a.graph.In(node)
	a.work += int64(4 + end - first)
	for arc := first; arc < end; arc++ {
		if a.dual.reduced[arc] == 0 {
			a.enter(a.graph.Arcs[arc].Tail)
		} else {
			a.cut = append(a.cut, arc)
		}
	}
	return true
}
