package treesearch

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

var P = [60]float64{0: 1.5, 1: 1, 2: 2, 3: 1, 4: 8, 5: 3, 6: 3, 7: 0.3, 8: 0.04, 9: 48, 11: 1, 15: 2, 16: 1, 17: 1, 18: 0.3, 19: 0.3, 31: 6, 32: 6, 33: 0.02, 34: 1, 35: 4, 36: 2, 37: 1, 38: 0.6, 39: 1500, 40: 0.3,
	20: 1, 21: 2, 22: 2, 23: 1, 24: 1, 25: 2, 26: 2, 27: 2, 28: 2, 29: 1, 30: 2,
	41: 0.25, 42: 0.05, 43: 40, 44: 3, 45: 1, 46: 4, 48: 2, 49: 0.3, 50: 0.4}

// Improve returns a tree that is no dearer than a valid one. With no sweeps it only descends.
// Otherwise it anneals first, with that many moves for each key path.
func Improve(ctx context.Context, p *core.Problem, tree core.Tree, sweeps int, random *rand.Rand) (better core.Tree, work int64) {
	if tree == nil {
		return nil, 0
	}
	s := searcherOf(ctx, p, random.Uint64())
	s.load(tree)
	if sweeps > 0 {
		a := s.annealPaths(sweeps, P[10]+1)
		if P[47] > 0 {
			a = s.annealLevels(newLadder(s.terrain), sweeps, 1)
		}
		if P[14] > 0 {
			a.budget = int64(P[14] * 1e6)
		}
		for !a.done() && ctx.Err() == nil {
			a.advance(glance)
		}
		s.load(a.bestTree())
		if P[47] > 0 {
			s.work += a.work
		}
	}
	s.descend()
	return s.tree(), s.work
}

// descend makes the moves that gain, at every key vertex, and again where the tree has changed.
func (s *searcher) descend() {
	s.typical, s.blinkGap = s.measure(), 0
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
