package solver

import (
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Record is the best tree and bound of an instance so far. It must be safe for concurrent use.
type Record interface {
	// Best returns a valid tree to start from, or nil.
	Best() graph.Tree
	// Offer proposes a valid tree.
	Offer(tree graph.Tree, source core.Source)
	// Raise reports a cost that no tree beats.
	Raise(bound int64)
	// Annealed reports how many reads have been made in all.
	Annealed(reads int)
}

// translated is the core's record of an instance, which passes all news on to the caller's.
type translated struct {
	core.Translation
	*core.Incumbent
	record Record
}

func translate(in *graph.Instance, record Record) *translated {
	t := &translated{Translation: core.Translate(in), record: record}
	var start core.Tree
	if best := record.Best(); best != nil {
		start = t.ShortestTree(t.Marks(t.ArcsOf(best)))
	}
	t.Incumbent = core.NewIncumbent(t.Problem, start)
	return t
}

// Offer tells the caller first, so that it has the tree before any bound that meets it.
func (t *translated) Offer(tree core.Tree, source core.Source) {
	if t.Cost(tree) <= t.Ceiling() {
		t.record.Offer(t.Answer(tree), source)
		t.Incumbent.Offer(tree, source)
	}
}

func (t *translated) Raise(bound int64) {
	if bound > t.Bound() {
		t.Incumbent.Raise(bound)
		t.record.Raise(t.Bound() * t.Grain)
	}
}
