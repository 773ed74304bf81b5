package treesearch

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// terrain is a problem with what every search of it needs. Searchers share it.
type terrain struct {
	*core.Problem
	// earliest is the least depth that each vertex can have, or infinite. It is nil with no limit.
	earliest []int64
	// shortest has the last arc of a path of that depth.
	shortest []int32
}

func survey(p *core.Problem) (t terrain, work int64) {
	if t.Problem = p; p.Limit == nil {
		return t, 0
	}
	t.earliest, t.shortest = p.Earliest(nil)
	return t, arcWork*int64(len(p.Arcs)) + labelWork*int64(p.Vertices())
}

// shortestTree is the last resort. It is nil only if the problem has no tree.
func (t terrain) shortestTree() core.Tree {
	if t.shortest == nil {
		return t.ShortestTree(nil)
	}
	return t.Tree(t.shortest)
}

// searcher holds one tree and changes it. It is not safe for concurrent use.
type searcher struct {
	forest
	router
	dice
	terrain terrain
	typical scale
	// ended is polled inside searches, some of which are long.
	ended <-chan struct{}
	// guided says that arcs has other costs than the problem's, and so is not sorted by them.
	guided bool
	// effort scales how far moves look along the tree.
	effort int
	// loose has the tops of the subtrees that the move in hand has yet to join.
	loose []core.Vertex
}

func newSearcher(ctx context.Context, t terrain, seed uint64) *searcher {
	s := &searcher{terrain: t, dice: dice(seed), ended: ctx.Done()}
	s.root, s.arcs, s.limit = t.Root, t.Arcs, t.Limit
	s.sites, s.visits = make([]site, t.Vertices()), make([]visit, t.Vertices())
	s.stems = make([]knownStem, t.Vertices())
	for v := range s.sites {
		s.sites[v].required = t.Required[v]
	}
	for v, earliest := range t.earliest {
		s.visits[v].earliest = earliest
	}
	s.work = 8 * stepWork * int64(len(s.sites))
	s.typical.arcs = 1
	return s
}

// searcherOf returns a searcher for a single use.
func searcherOf(ctx context.Context, p *core.Problem, seed uint64) *searcher {
	t, work := survey(p)
	s := newSearcher(ctx, t, seed)
	s.work += work
	return s
}

// steer makes the searcher see other costs, or the true ones again if guide is nil. A tree must
// then be loaded anew.
func (s *searcher) steer(guide []int64) {
	if s.arcs, s.guided = s.terrain.Arcs, guide != nil; !s.guided {
		return
	}
	s.arcs = slices.Clone(s.arcs)
	for i, cost := range guide {
		s.arcs[i].Cost = cost
	}
	s.work += arcWork * int64(len(guide))
}

func (s *searcher) stopped() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

func (s *searcher) tree() core.Tree { return s.terrain.Tree(s.into()) }

// twin returns the cheapest arc that runs against the given one, or none.
func (t terrain) twin(arc int32) int32 {
	if t.Reverse != nil {
		return t.Reverse[arc]
	}
	// Arcs are sorted by cost, and a twin that is much dearer is of no use.
	const mostDearer = 8
	a, dearer := &t.Arcs[arc], 0
	for i, end := t.In(a.Tail); i < end && dearer < mostDearer; i++ {
		if b := &t.Arcs[i]; b.Tail == a.Head {
			return i
		} else if b.Cost > a.Cost {
			dearer++
		}
	}
	return none
}
