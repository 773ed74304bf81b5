package main

import (
	"fmt"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// problem is a seeded graph and its time limit.
type problem struct {
	name     string
	limit    time.Duration
	instance func(seed uint64) *graph.Instance
}

// problems ascend in the memory that it takes to make them: see run.
var problems = []problem{
	random(1000, 20), random(2000, 20), random(5000, 20), random(10_000, 20), random(10_000, graph.NoLimit),
	streets(10_000, time.Minute), streets(20_000, time.Minute), streets(50_000, time.Minute), streets(100_000, time.Minute),
	// These have a million edges.
	random(200_000, 20), streets(667_000, 15*time.Second),
}

// random has five edges for each vertex, and a terminal for every ten.
func random(vertices, depth int) problem {
	name := fmt.Sprintf("random-%d", vertices)
	if depth == graph.NoLimit {
		name += "-unlimited"
	}
	return problem{name, 15 * time.Second, func(seed uint64) *graph.Instance {
		return testkit.Sparse(seed, vertices, 5*vertices, vertices/10, depth)
	}}
}

// streets is planar, with a hop limit that binds.
func streets(vertices int, limit time.Duration) problem {
	return problem{fmt.Sprintf("streets-%d", vertices), limit, func(seed uint64) *graph.Instance {
		in := testkit.Streets(seed, vertices)
		return in.WithMaxDepth(testkit.BindingDepth(in))
	}}
}
