package main

import (
	"context"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// timeToFirstTree solves in this process, because the binary prints nothing before it ends.
func timeToFirstTree(ctx context.Context, in *graph.Instance, o pipeline.Options) (time.Duration, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var first time.Duration
	began := time.Now()
	o.Progress = func(*pipeline.Result) {
		if first == 0 {
			first = time.Since(began)
			stop()
		}
	}
	_, err := pipeline.Solve(ctx, in, o)
	return first, err
}
