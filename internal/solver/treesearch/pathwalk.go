package treesearch

import (
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

var moves = []move{(*searcher).exchange, (*searcher).divert, (*searcher).refork, (*searcher).trade, (*searcher).lift, (*searcher).sink, (*searcher).insert, (*searcher).eliminate, (*searcher).ruin, (*searcher).regroup, (*searcher).relocate}

// pathWalk moves by cutting key paths and joining their subtrees again.
type pathWalk struct {
	*searcher
	// best has the arc into each vertex of the cheapest tree met. The tree in hand differs from
	// it only at the vertices in strayed.
	best      []int32
	bestCost  int64
	strayed   []core.Vertex
	isStrayed []bool
	spent     [11]float64
}

// annealPaths starts from the searcher's tree. heat is a share of the usual first temperature.
func (s *searcher) annealPaths(sweeps int, heat float64) *anneal {
	s.typical = s.measure()
	s.blinkGap = int(P[9]) * s.typical.arcs
	w := &pathWalk{searcher: s, best: s.into(), bestCost: s.cost, isStrayed: make([]bool, len(s.sites))}
	for i := range moves {
		if P[20+i] == 0 || s.limit == nil && i >= 3 && i <= 5 {
			w.spent[i] = math.Inf(1)
		}
	}
	return &anneal{walk: w, hot: max(P[7]*heat, P[8]), cold: P[8], sweeps: float64(sweeps), budget: infinite}
}

func (w *pathWalk) step(temperature float64) (sweeps float64, work int64) {
	if w.bestCost == 0 {
		return math.Inf(1), 0
	}
	const movesPerStep = 8
	began := w.work
	for range movesPerStep {
		threshold := w.cost + whole(temperature*w.typical.cost*w.exponential())
		k, before := 0, w.work
		for i, spent := range w.spent {
			if spent < w.spent[k] {
				k = i
			}
		}
		if w.try(moves[k], w.pick(), threshold) {
			w.keep()
		}
		w.work += 100
		w.spent[k] += float64(w.work-before) / P[20+k]
	}
	return movesPerStep / float64(w.typical.paths), w.work - began
}

func (w *pathWalk) keep() {
	for _, l := range w.journal {
		if !w.isStrayed[l.vertex] {
			w.strayed, w.isStrayed[l.vertex] = append(w.strayed, l.vertex), true
		}
	}
	if w.commit(); w.cost >= w.bestCost {
		return
	}
	for _, v := range w.strayed {
		w.best[v], w.isStrayed[v] = w.sites[v].arc, false
	}
	w.bestCost, w.strayed = w.cost, w.strayed[:0]
}

func (w *pathWalk) bestTree() core.Tree { return w.terrain.Tree(w.best) }
