// Scale runs `steiner solve` on seeded graphs of growing size, and prints its time and memory as a
// Markdown table. docs/benchmarks.md gives the method.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/command"
	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

type config struct {
	binary  string
	seed    uint64
	limit   time.Duration
	threads int
	pattern *regexp.Regexp
}

func (c config) options(p problem) pipeline.Options {
	return pipeline.Options{Method: pipeline.MethodAuto, Presolve: true, TimeLimit: cmp.Or(c.limit, p.limit), Threads: c.threads}
}

func main() {
	var c config
	flag.StringVar(&c.binary, "steiner", "bin/steiner", "the `executable` to measure")
	flag.Uint64Var(&c.seed, "seed", 1, "seed of the graphs")
	flag.DurationVar(&c.limit, "limit", 0, "time limit of each run (default: the problem's own)")
	flag.IntVar(&c.threads, "threads", min(2, runtime.GOMAXPROCS(0)), "threads of each run")
	flag.Func("run", "run only the problems that match this `regexp`, such as streets", func(text string) (err error) {
		c.pattern, err = regexp.Compile(text)
		return err
	})
	flag.Parse()
	if err := run(context.Background(), c); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, c config) error {
	if c.threads < 1 || c.limit < 0 {
		return errors.New("-threads and -limit must be positive")
	}
	chosen := slices.DeleteFunc(slices.Clone(problems), func(p problem) bool { return c.pattern != nil && !c.pattern.MatchString(p.name) })
	if len(chosen) == 0 {
		return errors.New("no problem matches -run")
	}
	// On Linux a child's peak RSS is at least its parent's. So the sizes ascend, and this process
	// solves nothing itself until the last child has ended.
	runs := make([]command.Run, len(chosen))
	for i, p := range chosen {
		fmt.Fprintln(os.Stderr, "Solving", p.name)
		var err error
		if runs[i], err = command.Solve(ctx, c.binary, p.instance(c.seed), c.options(p)); err != nil {
			return err
		}
	}

	fmt.Printf("Threads: %d. Times are in seconds and memory is in MiB.\n\n", c.threads)
	report.Header("Graph", "Edges", "Terminals", "Depth", "Limit", "First tree", "Wall time", "of limit", "Peak RSS", "Estimate", "Cost", "Bound", "Gap")
	for i, p := range chosen {
		in, o, r := p.instance(c.seed), c.options(p), runs[i]
		first, err := timeToFirstTree(ctx, in, o)
		if err != nil {
			return err
		}
		depth := "none"
		if in.Limited() {
			depth = fmt.Sprint(in.MaxDepth)
		}
		report.Row(p.name, fmt.Sprint(len(in.Edges)), fmt.Sprint(len(in.Terminals)), depth, fmt.Sprint(o.TimeLimit.Seconds()),
			report.Seconds(first), report.Seconds(r.Wall), fmt.Sprintf("%.0f%%", 100*r.Wall.Seconds()/o.TimeLimit.Seconds()),
			fmt.Sprint(r.PeakRSS>>20), fmt.Sprint(pipeline.MemoryEstimate(in, o)>>20),
			fmt.Sprint(r.Cost), fmt.Sprint(r.LowerBound), report.Percent(report.Gap(r.Cost, r.LowerBound)))
	}
	return nil
}
