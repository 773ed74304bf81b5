package reduce

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Reduction is a problem that stands for a larger one, its source. Nothing changes it once it is
// returned.
type Reduction struct {
	// Problem has an optimum that is the source's less Fixed, if that is within the ceiling that
	// it was reduced under. Otherwise its optimum is no lower, and it may have no tree at all.
	Problem *core.Problem
	// Fixed is the cost of the arcs that every tree is given on the way back.
	Fixed int64

	source *core.Problem
	// before, unless it is nil, made source from the real one. Pieces of an undirected problem
	// have no direction, so a problem that becomes undirected starts a history of its own.
	before *Reduction
	// joins[i] is the two halves of piece len(source.Arcs)+i.
	joins [][2]piece
	// pieces has what each arc stands for, and taken what Fixed pays for.
	pieces, taken []piece
	// ceiling is the most that a tree of the source may cost to be sure of having an equal here.
	ceiling int64
}

// piece is an arc of the source, or two pieces end to end.
type piece = int32

// unreduced returns p as a reduction of itself.
func unreduced(p *core.Problem) *Reduction {
	r := &Reduction{Problem: p, source: p, pieces: make([]piece, len(p.Arcs)), ceiling: core.Infinite}
	for a := range r.pieces {
		r.pieces[a] = piece(a)
	}
	return r
}

// successor returns a copy of r that can be added to.
func (r *Reduction) successor() *Reduction {
	next := *r
	next.joins, next.taken = slices.Clip(r.joins), slices.Clip(r.taken)
	return &next
}

// restarted returns a reduction to p, which has the same arcs as r's problem, with a new history.
func (r *Reduction) restarted(p *core.Problem) *Reduction {
	next := unreduced(p)
	next.before, next.Fixed, next.ceiling = r, r.Fixed, r.ceiling
	return next
}

// under returns r with a note that what follows keeps only trees of r's problem within ceiling.
func (r *Reduction) under(ceiling int64) *Reduction {
	next := r.successor()
	next.ceiling = min(r.ceiling, ceiling+r.Fixed)
	return next
}

func (r *Reduction) join(a, b piece) piece {
	r.joins = append(r.joins, [2]piece{a, b})
	return piece(len(r.source.Arcs) + len(r.joins) - 1)
}

func (r *Reduction) take(p piece, cost int64) {
	r.taken, r.Fixed = append(r.taken, p), r.Fixed+cost
}

// pose sets the problem, given the piece for each of arcs.
func (r *Reduction) pose(root core.Vertex, required []bool, limit []int64, arcs []core.Arc, pieces []piece) *Reduction {
	r.Problem, r.pieces = core.New(root, required, limit, arcs)
	for a, given := range r.pieces {
		r.pieces[a] = pieces[given]
	}
	return r
}

// infeasible returns the reduction to a problem with no tree.
func (r *Reduction) infeasible() *Reduction {
	return r.successor().pose(0, []bool{true, true}, nil, nil, nil)
}

// Infeasible reports whether the reductions have shown that no tree is within the ceiling.
// The problem then has a terminal and no arcs.
func (r *Reduction) Infeasible() bool {
	return len(r.Problem.Arcs) == 0 && len(r.Problem.Terminals) > 0
}

// decided reports whether the problem has only the empty tree, or none.
func (r *Reduction) decided() bool { return len(r.Problem.Arcs) == 0 }

// Lift returns a tree of the source that costs at most Fixed more than the given one, or nil for nil.
func (r *Reduction) Lift(tree core.Tree) core.Tree {
	if tree == nil {
		return nil
	}
	arcs := len(r.source.Arcs)
	used := make([]bool, arcs+len(r.joins))
	for _, p := range r.taken {
		used[p] = true
	}
	for _, a := range tree {
		used[r.pieces[a]] = true
	}
	for i, halves := range slices.Backward(r.joins) {
		if used[arcs+i] {
			used[halves[0]], used[halves[1]] = true, true
		}
	}
	if r.source.Undirected() {
		for a, reverse := range r.source.Reverse {
			used[a] = used[a] || used[reverse]
		}
	}
	// Pieces may overlap. Shortest paths within their union are no dearer and no longer.
	tree = r.source.ShortestTree(used[:arcs])
	if r.before != nil {
		return r.before.Lift(tree)
	}
	return tree
}

// Project returns the arcs that stand for nothing but the given arcs of the source. They need not
// be a tree.
func (r *Reduction) Project(arcs []int32) []int32 {
	if r.before != nil {
		arcs = r.before.Project(arcs)
	}
	covered := slices.Grow(r.source.Marks(arcs), len(r.joins))
	for _, halves := range r.joins {
		covered = append(covered, covered[halves[0]] && covered[halves[1]])
	}
	var projected []int32
	for a, p := range r.pieces {
		if covered[p] {
			projected = append(projected, int32(a))
		}
	}
	return projected
}
