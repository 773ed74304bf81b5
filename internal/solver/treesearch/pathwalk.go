package treesearch

import (
	"context"
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// repertoire has each move's share of the work. Sharing out work, and not turns, suits graphs on
// which some of the moves are a hundred times dearer than others.
var repertoire = [...]struct {
	move  move
	share float64
	// needsLimit marks the moves that only trade depth for cost.
	needsLimit bool
}{
	{move: (*searcher).exchange, share: 1},
	{move: (*searcher).divert, share: 8},
	{move: (*searcher).refork, share: 2},
	{move: (*searcher).insert, share: 5},
	{move: (*searcher).eliminate, share: 4},
	{move: (*searcher).ruin, share: 3},
	{move: (*searcher).regroup, share: 3},
	{move: (*searcher).lift, share: 2, needsLimit: true},
	{move: (*searcher).sink, share: 2, needsLimit: true},
}

// The usual first and last temperatures.
const hotPaths, coldPaths = 0.25, 0.04

// pathWalk moves by cutting key paths and joining their subtrees again.
type pathWalk struct {
	*searcher
	// best has the arc into each vertex of the cheapest tree met. The tree in hand differs from
	// it only at the vertices in strayed.
	best      []int32
	bestCost  int64
	strayed   []core.Vertex
	isStrayed []bool
	// gained says that best is no longer the start.
	gained bool
	// spent is each move's work over its share.
	spent [len(repertoire)]float64
	// warmth corrects the temperature.
	warmth float64
}

// annealPaths starts from the searcher's tree. heat is a share of the usual first temperature.
func (s *searcher) annealPaths(sweeps int, heat float64) *anneal {
	s.typical = s.measure()
	s.blinkGap, s.effort = 48*s.typical.arcs, 4
	w := &pathWalk{searcher: s, warmth: 1, best: s.into(), bestCost: s.cost, isStrayed: make([]bool, len(s.sites))}
	for i, entry := range repertoire {
		if entry.needsLimit && s.limit == nil {
			w.spent[i] = math.Inf(1)
		}
	}
	// A short anneal has no time to recover from much heat.
	heat *= min(0.3+float64(sweeps)/32, 1)
	return &anneal{walk: w, hot: max(hotPaths*heat, coldPaths), cold: coldPaths, sweeps: float64(sweeps), budget: infinite}
}

func (w *pathWalk) step(ctx context.Context, temperature float64) (sweeps float64, work int64) {
	if w.bestCost == 0 {
		return math.Inf(1), 0
	}
	const movesPerStep, moveWork = 8, 150
	began := w.work
	w.ended = ctx.Done()
	for range movesPerStep {
		due, cost, before := 0, w.cost, w.work
		for i, spent := range w.spent {
			if spent < w.spent[due] {
				due = i
			}
		}
		if w.try(repertoire[due].move, w.pick(), cost+whole(temperature*w.warmth*w.typical.cost*w.exponential())) {
			w.keep()
		}
		w.regulate(temperature, w.cost > cost)
		w.work += moveWork
		w.spent[due] += float64(w.work-before) / repertoire[due].share
	}
	return movesPerStep / float64(w.typical.paths), w.work - began
}

// regulate steers the share of moves that go uphill towards a quarter of the temperature. Where
// alternatives are few and far dearer, as with small whole costs, the walk would else be frozen.
func (w *pathWalk) regulate(temperature float64, uphill bool) {
	const gain, least, most = 0.05, 0.7, 8
	if w.warmth *= 1 + gain*temperature/4; uphill {
		w.warmth *= 1 - gain
	}
	w.warmth = min(max(w.warmth, least), most)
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
	w.bestCost, w.strayed, w.gained = w.cost, w.strayed[:0], true
}

func (w *pathWalk) tree() core.Tree {
	if !w.gained {
		return w.searcher.tree()
	}
	return w.terrain.Tree(w.best)
}
