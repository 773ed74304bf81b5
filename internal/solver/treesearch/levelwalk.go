package treesearch

import (
	"context"
	"math"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// levelWalk gives each vertex a level, and hangs it by its cheapest arc from a vertex that is on
// a high enough one. Its moves change a level or two. They search for no paths, so they are many
// times quicker than the others, and they suit trees that have few relays and few depths.
type levelWalk struct {
	*ladder
	dice
	seats []seat
	// dearest is, for each level, about the cost of the dearest arc into it.
	dearest        [absent + 1]int64
	cost, bestCost int64
	// best has the arcs of the cheapest tree met, once the walk has gained on its start.
	best    []int32
	gained  bool
	journal []seatChange
	// unit is the cost that a temperature of 1 stands for.
	unit float64
	// Saving a tree and reviewing dearest take linear time, so they wait for as much other work.
	work, savedAt, reviewsAt int64
}

// The usual first and last temperatures.
const hotLevels, coldLevels = 0.25, 0.05

// The work of a move, of an arc that it scans, and of a seat that it changes.
const levelMoveWork, rungWork, seatWork = 80, 3, 20

// absent is the level of a vertex that is not in the tree.
const absent = mostLevels + 1

// seat is a vertex's place. up is the cost of its arc.
type seat struct {
	level, children int32
	parent          core.Vertex
	arc             int32
	up              int64
	// The level is between these, or absent.
	least, most int16
	required    bool
}

type seatChange struct {
	vertex, parent core.Vertex
	level, arc     int32
	up             int64
}

// annealLevels starts from the searcher's tree. heat is a share of the usual first temperature.
func (s *searcher) annealLevels(l *ladder, sweeps int, heat float64) *anneal {
	w := &levelWalk{ladder: l, dice: dice(s.bits()), seats: make([]seat, len(s.sites)), unit: s.measure().cost}
	for v := range core.Vertex(len(w.seats)) {
		w.seats[v] = seat{level: absent, parent: none, arc: none, least: absent, required: l.Required[v]}
	}
	w.seats[l.Root].level = 0
	for _, v := range l.movable {
		w.seats[v].least, w.seats[v].most = int16(l.earliest[v]), int16(l.Limit[v])
		if site := s.placed(v); site.parent != none {
			w.seats[v].level = int32(site.depth)
			w.hang(v, site.parent, site.arc, site.up)
		}
	}
	w.best, w.bestCost = s.into(), w.cost
	return &anneal{walk: w, hot: max(hotLevels*heat, coldLevels), cold: coldLevels, sweeps: float64(sweeps), budget: infinite}
}

func (w *levelWalk) tree() core.Tree {
	if w.cost < w.bestCost || !w.gained {
		w.save()
	}
	return w.Tree(w.best)
}

func (w *levelWalk) save() {
	for v := range w.best {
		w.best[v] = w.seats[v].arc
	}
	if w.savedAt = w.work; w.cost < w.bestCost {
		w.bestCost, w.gained = w.cost, true
	}
}

func (w *levelWalk) step(_ context.Context, temperature float64) (sweeps float64, work int64) {
	if w.unit == 0 {
		return math.Inf(1), 0
	}
	const movesPerStep, movesPerSweep = 128, 50.0
	began := w.work
	if w.work >= w.reviewsAt {
		w.dearest, w.reviewsAt = [absent + 1]int64{}, w.work+128*int64(len(w.seats))
		for _, s := range w.seats {
			w.dearest[s.level] = max(w.dearest[s.level], s.up)
		}
	}
	temperature *= w.unit
	for range movesPerStep {
		w.journal = w.journal[:0]
		w.work += levelMoveWork
		if !w.try(temperature) {
			w.undo()
		} else if w.cost < w.bestCost && w.work > w.savedAt+int64(len(w.seats)) {
			w.save()
		}
	}
	return movesPerStep / (movesPerSweep * float64(len(w.movable))), w.work - began
}

// try makes a random move, and reports whether to keep it.
func (w *levelWalk) try(temperature float64) bool {
	v := w.movable[w.below(len(w.movable))]
	s := &w.seats[v]
	if w.oneIn(3) {
		return w.swap(v, temperature)
	}
	level := s.level + int32(w.few())
	if s.level == absent {
		level = int32(s.least) + int32(w.below(int(s.most-s.least)+1))
	} else if w.oneIn(2) {
		level = 2*s.level - level
	}
	if level > int32(s.most) && !s.required {
		level = absent
	}
	if !s.allows(level) {
		return false
	}
	threshold := w.cost + whole(temperature*w.exponential())
	if level < s.level {
		w.promote(v, level)
		return w.reseat(v, threshold)
	}
	w.setLevel(v, level)
	return w.demoted(v, threshold)
}

func (s *seat) allows(level int32) bool {
	return level >= int32(s.least) && level <= int32(s.most) || level == absent && !s.required
}

// swap exchanges the levels of v and a near neighbour.
func (w *levelWalk) swap(v core.Vertex, temperature float64) bool {
	first, end := w.In(v)
	u := w.in[int(first)+w.below(min(int(end-first), 4*w.few()))].far
	if w.seats[u].level < w.seats[v].level {
		u, v = v, u
	}
	high, low := w.seats[v].level, w.seats[u].level
	if high == low || u == w.Root || v == w.Root || !w.seats[v].allows(low) || !w.seats[u].allows(high) {
		return false
	}
	threshold := w.cost + whole(temperature*w.exponential())
	w.setLevel(v, low)
	w.promote(u, high)
	w.move(u, none, none, 0)
	return w.demoted(v, threshold) && w.reseat(u, threshold)
}

// promote takes v to a higher level, and gives it the children that gain by that.
func (w *levelWalk) promote(v core.Vertex, level int32) {
	var reach int64
	for l := level + 1; l <= min(w.seats[v].level+1, mostLevels); l++ {
		reach = max(reach, w.dearest[l])
	}
	w.setLevel(v, level)
	first, end := w.firstOut[v], w.firstOut[v+1]
	i := first
	for ; i < end && w.out[i].cost < reach; i++ {
		r := &w.out[i]
		if s := &w.seats[r.far]; r.cost < s.up && level+r.length <= s.level {
			w.move(r.far, v, w.outArc[i], r.cost)
		}
	}
	w.work += rungWork * int64(i-first)
}

// demoted finds new places for v, which has gone down, and for the children that it must let go.
func (w *levelWalk) demoted(v core.Vertex, threshold int64) bool {
	s := &w.seats[v]
	w.move(v, none, none, 0)
	first := w.firstOut[v]
	i := first
	for left := s.children; left > 0 && s.children > 0; i++ {
		r := &w.out[i]
		if c := &w.seats[r.far]; c.parent == v && c.arc == w.outArc[i] {
			if left--; s.level+r.length > c.level && !w.reseat(r.far, threshold) {
				return false
			}
		}
	}
	w.work += rungWork * int64(i-first)
	return w.reseat(v, threshold)
}

// reseat hangs v by its cheapest arc, and reports whether the cost is then within the threshold.
func (w *levelWalk) reseat(v core.Vertex, threshold int64) bool {
	s := &w.seats[v]
	if !s.required && s.children == 0 {
		w.move(v, none, none, 0)
		w.setLevel(v, absent)
		return w.cost <= threshold
	}
	first, end := w.In(v)
	for i, most := first, threshold-w.cost+s.up; i < end && w.in[i].cost <= most; i++ {
		w.work += rungWork
		if r := &w.in[i]; w.seats[r.far].level+r.length <= s.level && w.seats[r.far].level != absent {
			if i != s.arc {
				w.move(v, r.far, i, r.cost)
			}
			return true
		}
	}
	return false
}

func (w *levelWalk) note(v core.Vertex) {
	s := &w.seats[v]
	w.journal = append(w.journal, seatChange{vertex: v, parent: s.parent, level: s.level, arc: s.arc, up: s.up})
	w.work += seatWork
}

func (w *levelWalk) setLevel(v core.Vertex, level int32) {
	w.note(v)
	w.seats[v].level = level
}

// move hangs v elsewhere. A relay that it leaves childless stays until a later move removes it.
func (w *levelWalk) move(v, parent core.Vertex, arc int32, cost int64) {
	w.note(v)
	w.hang(v, parent, arc, cost)
}

func (w *levelWalk) hang(v, parent core.Vertex, arc int32, cost int64) {
	s := &w.seats[v]
	if s.parent != none {
		w.seats[s.parent].children--
	}
	if parent != none {
		w.seats[parent].children++
	}
	w.cost += cost - s.up
	s.parent, s.arc, s.up = parent, arc, cost
}

func (w *levelWalk) undo() {
	for i := len(w.journal) - 1; i >= 0; i-- {
		c := &w.journal[i]
		w.seats[c.vertex].level = c.level
		w.hang(c.vertex, c.parent, c.arc, c.up)
	}
}
