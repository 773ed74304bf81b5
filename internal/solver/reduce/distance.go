package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// distances bounds bottleneck Steiner distances from above. Cut a path at its terminals and take
// the longest stretch: the distance between two vertices is the least of that over all paths.
// Whenever a tree falls in two with one of the vertices in each part, that much joins it again.
type distances struct {
	*weighted
	profits   profits
	near      []nearTerminals
	terminals terminalTree
	// Each vertex has a hash table, of 1<<order slots, of the vertices closest to it.
	order         int
	closeVertex   []core.Vertex
	closeDistance []int64
}

const (
	// mostSlots holds all the tables to about 50 MB.
	mostSlots = 1 << 22
	// mostScanned is how many of a vertex's cheapest edges the search for close vertices follows.
	mostScanned = 16
)

// newDistances knows the paths through terminals. It needs findClose before it is used.
func newDistances(ctx context.Context, g *weighted, profits profits) *distances {
	near := findNearTerminals(ctx, g, profits)
	return &distances{weighted: g, profits: profits, near: near, terminals: newTerminalTree(ctx, g, profits, near)}
}

// findClose adds the paths from each vertex to about so many others, and returns the work of both.
func (d *distances) findClose(ctx context.Context, closest, threads int) (work int64) {
	n := d.Vertices()
	d.order = max(2, bits.Len(uint(min(2*closest, 4*n, mostSlots/n)))-1)
	d.closeVertex, d.closeDistance = make([]core.Vertex, n<<d.order), make([]int64, n<<d.order)
	searches := make([]closeSearch, threads)
	inParallel(ctx, threads, blocksOf(n), func(thread, block int) {
		for v, end := blockRange(block, n); v < end; v++ {
			searches[thread].fill(d, v)
		}
	})
	for _, s := range searches {
		work += s.work
	}
	return work + surveyWork*int64(len(d.Arcs))
}

type closeSearch struct {
	distance []int64
	previous []core.Vertex
	touched  []core.Vertex
	queue    minheap.Heap
	work     int64
	_        cacheLine
}

// fill stops at terminals, since paths through those are known from the terminals' tree.
func (s *closeSearch) fill(d *distances, source core.Vertex) {
	if s.distance == nil {
		s.distance, s.previous = slices.Repeat([]int64{far}, d.Vertices()), make([]core.Vertex, d.Vertices())
	}
	s.distance[source], s.touched = 0, append(s.touched[:0], source)
	s.queue.Clear()
	s.queue.Push(source, 0)
	for left := 1 << (d.order - 1); left > 0 && s.queue.Len() > 0; {
		v, at := s.queue.Pop()
		if at > s.distance[v] {
			continue
		}
		if v != source {
			slot := d.slot(source, v)
			d.closeVertex[slot], d.closeDistance[slot] = v+1, at
			if left--; d.Required[v] {
				continue
			}
		}
		first, end := d.In(v)
		for a := first; a < min(end, first+mostScanned); a++ {
			if u, through := d.tail[a], d.profits.through(v, s.previous[v], d.tail[a], at, d.weight[a]); through < s.distance[u] {
				s.distance[u], s.previous[u], s.touched = through, v, append(s.touched, u)
				s.queue.Push(u, through)
			}
		}
	}
	for _, v := range s.touched {
		s.distance[v] = far
	}
	s.work += 60 * int64(len(s.touched))
}

// slot returns where v is in the table of owner, or else an empty place. Tables hold v+1.
func (d *distances) slot(owner, v core.Vertex) int {
	base, mask := int(owner)<<d.order, 1<<d.order-1
	at := int(uint32(v) * 0x9e3779b1 >> (32 - d.order))
	for d.closeVertex[base+at] != v+1 && d.closeVertex[base+at] != 0 {
		at = (at + 1) & mask
	}
	return base + at
}

// between returns the distance between two different vertices, if it is less than best.
func (d *distances) between(u, v core.Vertex, best int64) int64 {
	if slot := d.slot(u, v); d.closeVertex[slot] != 0 {
		best = min(best, d.closeDistance[slot])
	} else if slot = d.slot(v, u); d.closeVertex[slot] != 0 {
		best = min(best, d.closeDistance[slot])
	}
	fromU, fromV := &d.near[u], &d.near[v]
	for i := 0; i < nearCount && fromU[i].distance < best; i++ {
		for j := 0; j < nearCount && max(fromU[i].distance, fromV[j].distance) < best; j++ {
			best = min(best, max(fromU[i].distance, fromV[j].distance, d.terminals.bottleneck(fromU[i].terminal, fromV[j].terminal)))
		}
	}
	return best
}

// distanceCache remembers the latest distances, for one thread.
type distanceCache struct {
	*weighted
	// implied counts profits. It may be nil.
	plain, implied *distances
	entries        []cachedDistance
	shift          int
}

type cachedDistance struct {
	pair           uint64
	plain, implied int64
}

func newDistanceCache(plain, implied *distances) distanceCache {
	order := min(bits.Len(uint(plain.Vertices()))+3, 14)
	return distanceCache{weighted: plain.weighted, plain: plain, implied: implied, entries: make([]cachedDistance, 1<<order), shift: 64 - order}
}

// distance returns the distance without profits and with them. The latter holds for one path at a
// time only, since two might count on the same saving.
func (c *distanceCache) distance(u, v core.Vertex) (plain, implied int64) {
	u, v = min(u, v), max(u, v)
	pair := uint64(u)<<32 | uint64(v)
	entry := &c.entries[pair*0x9e3779b97f4a7c15>>c.shift]
	if entry.pair != pair {
		plain = c.plain.between(u, v, far)
		if *entry = (cachedDistance{pair, plain, plain}); c.implied != nil {
			entry.implied = c.implied.between(u, v, plain)
		}
	}
	return entry.plain, entry.implied
}
