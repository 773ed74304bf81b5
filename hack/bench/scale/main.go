// Scale runs `steiner solve` on seeded random graphs of growing size, and prints its time and
// memory as a Markdown table. docs/benchmarks.md gives the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// size is a graph with five edges for each vertex and a terminal for every ten.
type size struct{ vertices, depth int }

var sizes = []size{{1000, 20}, {2000, 20}, {5000, 20}, {10_000, 20}, {10_000, 9999}, {10_000, 1_000_000_000}}

func (s size) instance(seed uint64) *graph.Instance {
	return testkit.Sparse(seed, s.vertices, 5*s.vertices, s.vertices/10, s.depth)
}

type config struct {
	binary  string
	seed    uint64
	options pipeline.Options
}

func main() {
	c := config{options: pipeline.Options{Method: pipeline.MethodAuto, Presolve: true}}
	flag.StringVar(&c.binary, "steiner", "bin/steiner", "the `executable` to measure")
	flag.Uint64Var(&c.seed, "seed", 1, "seed of the graphs")
	flag.DurationVar(&c.options.TimeLimit, "limit", 15*time.Second, "time limit of each run")
	flag.IntVar(&c.options.Threads, "threads", min(2, runtime.GOMAXPROCS(0)), "threads of each run")
	flag.Parse()
	if err := run(context.Background(), c); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, c config) error {
	if c.options.Threads < 1 || c.options.TimeLimit <= 0 {
		return errors.New("-threads and -limit must be positive")
	}
	// On Linux a child's peak RSS is at least its parent's. So the sizes ascend, and this process
	// solves nothing itself until the last child has ended.
	runs := make([]measurement, len(sizes))
	for i, s := range sizes {
		fmt.Fprintf(os.Stderr, "Solving %d vertices at depth %d\n", s.vertices, s.depth)
		var err error
		if runs[i], err = measure(ctx, c, s.instance(c.seed)); err != nil {
			return err
		}
	}

	limit := c.options.TimeLimit
	fmt.Printf("Limit: %s. Threads: %d. Times are in seconds and memory is in MiB.\n\n", limit, c.options.Threads)
	report.Header("Vertices", "Edges", "Terminals", "Depth", "First tree", "Wall time", "of limit", "Peak RSS", "Estimate", "Cost", "Bound", "Gap")
	for i, s := range sizes {
		in, m := s.instance(c.seed), runs[i]
		first, err := timeToFirstTree(ctx, in, c.options)
		if err != nil {
			return err
		}
		report.Row(fmt.Sprint(s.vertices), fmt.Sprint(len(in.Edges)), fmt.Sprint(len(in.Terminals)), fmt.Sprint(s.depth),
			report.Seconds(first), report.Seconds(m.wall), fmt.Sprintf("%.0f%%", 100*m.wall.Seconds()/limit.Seconds()),
			fmt.Sprint(m.peakRSS>>20), fmt.Sprint(pipeline.MemoryEstimate(in, c.options)>>20),
			fmt.Sprint(m.Cost), fmt.Sprint(m.LowerBound), report.Percent(report.Gap(m.Cost, m.LowerBound)))
	}
	return nil
}
