package treesearch

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Improve returns a tree that is no dearer than a valid one. With no sweeps it only descends.
// Otherwise it anneals first, with that many moves for each key path.
func Improve(ctx context.Context, p *core.Problem, tree core.Tree, sweeps int, random *rand.Rand) (better core.Tree, work int64) {
	if tree == nil || ctx.Err() != nil {
		return tree, 0
	}
	s := searcherOf(ctx, p, random.Uint64())
	s.load(tree)
	if sweeps > 0 {
		a := s.annealPaths(sweeps, reheating)
		a.advance(ctx, infinite)
		s.load(s.cross(a.tree(), tree))
	}
	s.descend()
	return s.tree(), s.work
}

// descend makes the moves that gain, at every key vertex, and again where the tree has changed.
func (s *searcher) descend() {
	s.typical, s.blinkGap, s.effort = s.measure(), 0, 2
	queue, queued := s.keyVertices(), make([]bool, len(s.sites))
	shuffle(&s.dice, queue)
	for _, v := range queue {
		queued[v] = true
	}
	for i, most := 0, 4*len(queue); i < min(len(queue), most) && !s.stopped(); i++ {
		v := queue[i]
		queued[v] = false
		for _, m := range []move{(*searcher).exchange, (*searcher).refork, (*searcher).eliminate} {
			if s.sites[v].parent == none || s.relay(v) || !s.try(m, v, s.cost-1) {
				continue
			}
			for _, l := range s.journal {
				if u := s.keyBelow(l.vertex); s.sites[u].parent != none && !queued[u] {
					queue, queued[u] = append(queue, u), true
				}
			}
			s.commit()
		}
	}
}
