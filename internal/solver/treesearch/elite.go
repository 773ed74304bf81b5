package treesearch

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const (
	eliteSize = 6
	// Trees are variants of each other if at most one arc in so many differs.
	variantRatio = 50
)

// elite holds good trees that differ from each other, cheapest first.
type elite []core.Tree

// admit adds a tree unless a variant of it is as cheap. Of the dearer trees, the one most like it
// makes room, so that one family cannot crowd the others out.
func (e elite) admit(p *core.Problem, tree core.Tree) elite {
	cost, marks := p.Cost(tree), p.Marks(tree)
	at, closest, least := 0, none, 0
	for i, other := range e {
		var foreign int
		for _, a := range other {
			if !marks[a] {
				foreign++
			}
		}
		switch {
		case p.Cost(other) > cost:
			if closest == none || foreign < least {
				closest, least = i, foreign
			}
		case variantRatio*foreign <= len(tree):
			return e
		default:
			at++
		}
	}
	if full := len(e) == eliteSize; closest != none && (full || variantRatio*least <= len(tree)) {
		e = slices.Delete(e, closest, closest+1)
	} else if full {
		return e
	}
	return slices.Insert(e, at, tree)
}
