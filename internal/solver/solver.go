package solver

import (
	"context"
	"math/rand/v2"
	"sync"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/bound"
	"github.com/steiner-operator/steiner/internal/solver/layered"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// Record is the best tree and bound so far. It must be safe for concurrent use.
type Record interface {
	bound.Record
	// Found proposes a valid tree of the tree search.
	Found(tree graph.Tree)
	// Annealed reports how many reads have been made in all.
	Annealed(reads int)
	Optimal() bool
}

// Options configure a solver.
type Options struct {
	// Reads is the number of tree anneals, of which an earlier run has made FirstRead.
	// With zero, the search ends with its context.
	Reads, FirstRead int
	Sweeps           int
	// Seed decides the opening, which is the same on every Stream. A resumed run needs a new
	// Attempt, or it would draw the same numbers again.
	Seed, Stream, Attempt uint64
	Threads               int
	// TreesOnly bounds by dual ascent alone, which is enough for a gap.
	TreesOnly bool
	// Presolve keeps the tree search to the edges that bounds have not ruled out.
	Presolve bool
}

// Solver improves a Record.
type Solver struct {
	options  Options
	instance *graph.Instance
	record   Record
	prover   *bound.Prover
}

// New gives the record a first tree, even if ctx has ended. That tree is the same on every
// stream, so a problem that is proven early has one tree, whichever shard reports first.
func New(ctx context.Context, in *graph.Instance, record Record, o Options) *Solver {
	adjacency := in.Adjacency()
	record.Found(in.Tree(adjacency.ShallowestParents(in.Root)))
	newProver := sync.OnceValue(func() *bound.Prover { return bound.New(in, record, o.Seed) })
	// A new prover tries the minimum spanning tree, which may leave nothing to search for.
	if in.Spanning() && !o.TreesOnly {
		newProver()
	}
	if !record.Optimal() {
		searcher := treesearch.NewSearcher(in, adjacency, rand.New(rand.NewPCG(o.Seed, 0)))
		tree := searcher.Construct(ctx)
		record.Found(tree)
		// A large tree is better annealed on all threads, beside the prover.
		const sweeps, mostEdges = 4, 1000
		if len(tree) <= mostEdges {
			record.Found(searcher.Anneal(ctx, tree, treesearch.Schedule{Sweeps: sweeps, Heat: 0.5}))
		}
	}
	return &Solver{options: o, instance: in, record: record, prover: newProver()}
}

// Prove does about that much work on the bound, or all that is left. A unit of work is repeatable,
// and takes about a nanosecond.
func (s *Solver) Prove(ctx context.Context, work int64) {
	for work > 0 && ctx.Err() == nil {
		done := s.prover.Step(ctx)
		if done == 0 {
			return
		}
		work -= done
	}
}

// Presolve returns those of spans that about that much work cannot rule out of a canonical optimum.
func (s *Solver) Presolve(ctx context.Context, spans []layered.Span, work int64) []layered.Span {
	return s.prover.Presolve(ctx, spans, work)
}
