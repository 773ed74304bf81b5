package core

import "sync"

// Source is the part of the solver that found a tree.
type Source uint8

// The sources.
const (
	FromSearch Source = iota
	FromPresolve
	FromProof
)

// Record is what is known about one problem, shared by all that work on it. It is safe for
// concurrent use.
type Record interface {
	// Ceiling is the most that a tree may cost to be of interest. It never rises, but other work
	// may lower it at any moment, even below zero.
	Ceiling() int64
	// Best returns the cheapest valid tree known, or nil. It costs more than the ceiling, and
	// may cost much more once bounds have removed arcs from the problem.
	Best() Tree
	// Offer proposes a valid tree. nil is ignored.
	Offer(tree Tree, source Source)
	// Raise reports that no tree of interest costs less than bound.
	Raise(bound int64)
	// Bound returns the best bound, which is at most the ceiling plus one.
	Bound() int64
}

// Settled reports whether no tree of interest is left to find.
func Settled(r Record) bool { return r.Bound() > r.Ceiling() }

// Incumbent is the Record of a problem that stands alone.
type Incumbent struct {
	problem *Problem

	mutex       sync.Mutex
	tree        Tree
	cost, bound int64
}

// NewIncumbent returns a record that starts from a tree, which may be nil.
func NewIncumbent(p *Problem, start Tree) *Incumbent {
	return &Incumbent{problem: p, tree: start, cost: p.Cost(start)}
}

// Ceiling implements Record.
func (r *Incumbent) Ceiling() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.cost - 1
}

// Best implements Record.
func (r *Incumbent) Best() Tree {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.tree
}

// Offer implements Record.
func (r *Incumbent) Offer(tree Tree, _ Source) {
	cost := r.problem.Cost(tree)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if cost < r.cost {
		r.tree, r.cost = tree, cost
	}
}

// Raise implements Record.
func (r *Incumbent) Raise(bound int64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.bound = max(r.bound, min(bound, r.cost))
}

// Bound implements Record.
func (r *Incumbent) Bound() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.bound
}
