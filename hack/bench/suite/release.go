package main

import (
	"context"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/command"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// solveWithRelease runs another steiner. Our clock starts with the graph in memory, so its time
// to start and read is taken off.
func (c config) solveWithRelease(ctx context.Context, k testkit.Known, limit time.Duration) (outcome, error) {
	// The first release needs a hop limit, so it gets one that no tree can break.
	in := k.Instance.WithMaxDepth(max(k.Instance.Depth(), 1))
	loading, err := command.LoadTime(ctx, c.release, in)
	if err != nil {
		return outcome{}, err
	}
	run, err := command.Solve(ctx, c.release, in, c.options(limit))
	if err != nil {
		return outcome{}, err
	}
	return final(run.Cost, run.LowerBound, run.Optimal, max(run.Wall-loading, 0), k.Best), nil
}
