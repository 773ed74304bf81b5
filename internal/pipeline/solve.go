package pipeline

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/bound"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// shard is one call of Solve.
type shard struct {
	record
	Options
}

func newShard(in *graph.Instance, o Options) *shard {
	s := &shard{Options: o, record: record{original: in, progress: o.Progress, began: time.Now()}}
	s.instance, s.constant = in.Nonnegative()
	s.result.LowerBound = s.constant
	if o.Resume != nil {
		s.result, s.began = *o.Resume, s.began.Add(-o.Resume.Elapsed)
		s.result.Interrupted = false
	}
	return s
}

// Solve runs one shard on a feasible instance, and always finds a tree. When ctx ends, it
// returns the best so far, marked Interrupted.
func Solve(ctx context.Context, in *graph.Instance, o Options) (*Result, error) {
	s := newShard(in, o)
	model, summary, err := formulate(in, o)
	if err != nil {
		return nil, err
	}
	s.result.Model = summary
	switch {
	case o.UsesQPU():
		err = s.sampleOnQPU(ctx, model)
	case o.Method == MethodQUBO:
		err = s.sample(ctx, model)
	default:
		s.search(ctx)
	}
	if err != nil {
		return nil, err
	}
	result := s.current()
	result.Interrupted = ctx.Err() != nil && (o.samples() || !result.Optimal)
	return result, s.err
}

// begin finds a first tree and returns a prover for it. Both are the same in every shard, so a
// problem that is proven early has one tree, whichever shard reports first.
func (s *shard) begin(ctx context.Context, stage Stage) *bound.Prover {
	adjacency := s.instance.Adjacency()
	s.offer(s.instance.Tree(adjacency.ShallowestParents(s.instance.Root)), stage)
	newProver := sync.OnceValue(func() *bound.Prover { return bound.New(s.instance, &s.record, s.Seed) })
	// A new prover tries the minimum spanning tree, which may leave nothing to search for.
	if s.instance.Spanning() && s.Method != MethodTree {
		newProver()
	}
	if !s.current().Optimal {
		searcher := treesearch.NewSearcher(s.instance, adjacency, rand.New(rand.NewPCG(s.Seed, 0)))
		tree := searcher.Construct(ctx)
		s.offer(tree, stage)
		// A large tree is better annealed on all threads, beside the prover.
		const sweeps, mostEdges = 4, 1000
		if len(tree) <= mostEdges {
			s.offer(searcher.Anneal(ctx, tree, treesearch.Schedule{Sweeps: sweeps, Heat: 0.5}), stage)
		}
	}
	return newProver()
}

// SolveAll runs every shard in turn, within one time limit, and merges their results.
func SolveAll(ctx context.Context, in *graph.Instance, o Options) (*Result, error) {
	if o.UsesQPU() {
		return solveAllOnQPU(ctx, in, o)
	}
	shards := max(o.Shards, 1)
	each := o
	each.TimeLimit = (o.TimeLimit + time.Duration(shards) - 1) / time.Duration(shards)
	var results []*Result
	if o.Progress != nil {
		each.Progress = func(r *Result) { o.Progress(combine(in, append(slices.Clip(results), r))) }
	}
	for each.Shard = 0; each.Shard < shards; each.Shard++ {
		result, err := Solve(ctx, in, each)
		if err != nil {
			return nil, err
		}
		if results = append(results, result); result.Interrupted || result.Conclusive(o) {
			break
		}
	}
	return combine(in, results), nil
}
