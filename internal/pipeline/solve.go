package pipeline

import (
	"context"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver"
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

// search runs the methods Tree and Auto, until the proof or the end of the budget.
func (s *shard) search(ctx context.Context) {
	ctx, s.proven = s.limited(ctx, time.Since(s.began))
	defer s.proven()
	if !s.Optimal() {
		s.begin(ctx, StageTree).Search(ctx)
	}
}

// begin returns a solver that has found a first tree. Its searches count as that stage.
func (s *shard) begin(ctx context.Context, stage Stage) *solver.Solver {
	o := solver.Options{
		Reads: s.Reads, FirstRead: s.current().TreeReads, Sweeps: s.Sweeps, Seed: s.Seed, Stream: uint64(s.Shard),
		Threads: s.threads(), TreesOnly: s.Method == MethodTree, Presolve: s.presolves(),
	}
	switch {
	case s.UsesQPU():
		// Reads were meant for the QPU, where they are far cheaper than tree anneals.
		o.Reads = min(o.Reads, DefaultTreeReads)
	case o.TreesOnly:
		o.Reads = s.reads(DefaultTreeReads)
	}
	if s.Resume != nil {
		o.Attempt = uint64(s.Resume.Elapsed)
	}
	s.searching = stage
	return solver.New(ctx, s.instance, &s.record, o)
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
