package reduce

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// directedPass deletes the marked arcs of a one-way or limited problem, and applies each of the
// tests for those once.
func (r *Reduction) directedPass(ctx context.Context, deleted []bool) *Reduction {
	if !markUselessArcs(ctx, r.Problem, deleted) {
		return r.infeasible()
	}
	next := r.withoutArcs(deleted)
	if p := next.Problem; p.Limit != nil && !limitCanBind(p) || p.Undirected() {
		return next.restarted(p.Unlimited())
	}
	return next
}

// markUselessArcs marks the arcs that a one-way or limited problem can do without, besides those
// that are marked already. Paired arcs go only in pairs. It reports false if no tree is left.
func markUselessArcs(ctx context.Context, p *core.Problem, deleted []bool) (feasible bool) {
	usable := make([]bool, len(p.Arcs))
	for a := range usable {
		usable[a] = !deleted[a]
	}
	earliest, _ := p.Earliest(usable)
	if slices.ContainsFunc(p.Terminals, func(t core.Vertex) bool { return earliest[t] == core.Infinite }) {
		return false
	}
	latest := p.Latest(usable)
	for i, a := range p.Arcs {
		usable[i] = usable[i] && a.Head != p.Root && earliest[a.Tail] < core.Infinite && earliest[a.Tail]+a.Length <= latest[a.Head]
	}
	needed := slices.Clone(usable)
	for _, direct := range p.Out(p.Root) {
		if usable[direct] {
			unmarkArcsBeatenByRoot(p, direct, earliest, needed)
		}
	}
	for a := range needed {
		deleted[a] = !needed[a] && (p.Reverse == nil || !needed[p.Reverse[a]])
	}
	markDominatedArcs(ctx, p, usable, deleted)
	return true
}

// unmarkArcsBeatenByRoot drops the arcs into a vertex that are no cheaper and arrive no sooner than
// the given one from the root.
func unmarkArcsBeatenByRoot(p *core.Problem, direct int32, earliest []int64, needed []bool) {
	d := p.Arcs[direct]
	for i, end := p.In(d.Head); i < end; i++ {
		a := &p.Arcs[i]
		if a.Tail != p.Root && a.Cost >= d.Cost && (p.Limit == nil || earliest[a.Tail]+a.Length >= d.Length) {
			needed[i] = false
		}
	}
}

// markDominatedArcs marks, one after another, the arcs beside which runs a path that is no dearer
// and no longer.
func markDominatedArcs(ctx context.Context, p *core.Problem, usable, deleted []bool) {
	s := pathSearch{Problem: p, deleted: deleted, shortest: core.Infinite}
	for _, a := range p.Arcs {
		s.shortest = min(s.shortest, s.length(&a))
	}
	dispensable := func(a int32) bool { return !usable[a] || s.dominated(a) }
	for a := int32(0); int(a) < len(p.Arcs) && !interrupted(ctx, int(a)); a++ {
		switch {
		case deleted[a]:
		case p.Reverse == nil:
			deleted[a] = dispensable(a)
		case a < p.Reverse[a] && dispensable(a) && dispensable(p.Reverse[a]):
			deleted[a], deleted[p.Reverse[a]] = true, true
		}
	}
}

// pathSteps is the most arcs that are looked at to find a path beside one arc.
const pathSteps = 48

// pathSearch looks backwards from an arc's head for its tail.
type pathSearch struct {
	*core.Problem
	deleted  []bool
	shortest int64
	arc      int32
	steps    int
}

func (s *pathSearch) length(a *core.Arc) int64 {
	if s.Limit == nil {
		return 0
	}
	return a.Length
}

func (s *pathSearch) dominated(arc int32) bool {
	a := &s.Arcs[arc]
	if first, end := s.In(a.Head); s.length(a) < 2*s.shortest && end-first > pathSteps/4 {
		return false // Only a parallel arc could do it, and the search would hardly find that.
	}
	s.arc, s.steps = arc, pathSteps
	return s.reaches(a.Head, core.None, 0, 0)
}

// reaches extends a path from v, through next, that has so far the given cost and length.
func (s *pathSearch) reaches(v, next core.Vertex, cost, length int64) bool {
	beside := &s.Arcs[s.arc]
	for i, end := s.In(v); i < end && s.steps > 0 && cost+s.Arcs[i].Cost <= beside.Cost; i++ {
		a := &s.Arcs[i]
		s.steps--
		switch far := length + s.length(a); {
		case i == s.arc || s.deleted[i] || far > s.length(beside) || a.Tail == beside.Head || a.Tail == next:
		case a.Tail == beside.Tail:
			return true
		// The path's inner vertices must be within their limits whenever its end is.
		case far+s.shortest <= s.length(beside) && s.LimitOf(a.Tail)+far >= s.LimitOf(beside.Head):
			if s.reaches(a.Tail, v, cost+a.Cost, far) {
				return true
			}
		}
	}
	return false
}

// limitCanBind reports whether some path might be too long. None is longer than the longest arcs
// into all vertices together.
func limitCanBind(p *core.Problem) bool {
	longest, tightest := int64(0), core.Infinite
	for v := range core.Vertex(p.Vertices()) {
		if v == p.Root {
			continue
		}
		var step int64
		for a, end := p.In(v); a < end; a++ {
			step = max(step, p.Arcs[a].Length)
		}
		longest, tightest = min(longest+step, core.Infinite), min(tightest, p.Limit[v])
	}
	return longest > tightest
}
