package bound

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/lp"
)

// row is the inequality Σ x[plus] − Σ x[minus] ≥ least, which every canonical optimum meets.
type row struct {
	plus, minus []int32
	least       int8
	// oneParent marks the rows that give a vertex at most one parent, or exactly one if least is 1.
	oneParent bool
	// idle counts the rounds since the row last mattered.
	idle       int8
	status     lp.Status
	multiplier float64
}

func (r *row) equal() bool { return r.oneParent && r.least == 1 }

func (s *subproblem) entries() int {
	entries := 0
	for _, r := range s.rows {
		entries += len(r.plus) + len(r.minus)
	}
	return entries
}

// require makes a vertex part of every tree.
func (s *subproblem) require(v core.Vertex) {
	s.required[v] = true
	s.rows = append(s.rows, row{plus: s.appendEntering(nil, v), least: 1, oneParent: true, status: lp.Basic})
}

// renumberRows gives each arc's entries to the new arcs that are parts of it, which may be none.
func (s *subproblem) renumberRows(parts core.Index) {
	free := make([]int32, 0, s.entries())
	renumber := func(arcs []int32) []int32 {
		start := len(free)
		for _, a := range arcs {
			// Nearly every arc has one part or none, which is not worth a call to copy.
			if own := parts.Of(a); len(own) == 1 {
				free = append(free, own[0])
			} else if len(own) > 1 {
				free = append(free, own...)
			}
		}
		return free[start:len(free):len(free)]
	}
	s.rows = slices.Clone(s.rows)
	for i := range s.rows {
		s.rows[i].plus, s.rows[i].minus = renumber(s.rows[i].plus), renumber(s.rows[i].minus)
	}
	s.work += int64(4 * len(free))
	s.mergeRows()
}

// mergeRows folds equal rows into one, and removes those that say nothing.
func (s *subproblem) mergeRows() {
	seen := make(map[uint64]int, len(s.rows))
	kept := s.rows[:0]
	for _, r := range s.rows {
		if r.least <= 0 && len(r.minus) == 0 {
			continue
		}
		// A collision loses a row, which can weaken a bound but not falsify it.
		hash := r.hash()
		if at, found := seen[hash]; found {
			k := &kept[at]
			k.multiplier, k.idle, k.status = k.multiplier+r.multiplier, min(k.idle, r.idle), min(k.status, r.status)
			k.oneParent = k.oneParent || r.oneParent
			continue
		}
		seen[hash] = len(kept)
		kept = append(kept, r)
	}
	s.rows = kept
	s.work += int64(50*len(kept) + 2*s.entries())
}

// hash does not depend on the order of the arcs.
func (r *row) hash() uint64 {
	hash := uint64(r.least)
	for _, a := range r.plus {
		hash += mix(uint64(a))
	}
	for _, a := range r.minus {
		hash -= mix(uint64(a))
	}
	return hash
}

func mix(n uint64) uint64 {
	h := (n + 1) * 0x9e3779b97f4a7c15
	return (h ^ h>>29) * (h | 1)
}
