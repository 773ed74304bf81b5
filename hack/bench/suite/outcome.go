package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// outcome is what one solver did with one problem.
type outcome struct {
	// skipped says that the solver was not run, because the problem is too large to put to it.
	skipped bool
	// found says that there is a tree, and so a cost.
	found       bool
	cost, bound int64
	// reached says that a tree as good as the best known was found within the limit, after toBest.
	reached bool
	toBest  time.Duration
	proved  bool
	elapsed time.Duration
}

// final is the outcome of a solver that tells only how it ended.
func final(cost, bound int64, proved bool, elapsed time.Duration, best int64) outcome {
	o := outcome{bound: bound, proved: proved, elapsed: elapsed}
	if o.improve(cost, elapsed, best, elapsed); proved {
		o.bound = cost
	}
	return o
}

// dropLateProof gives no credit for a proof that came more than a tenth after the limit.
func (o *outcome) dropLateProof(limit time.Duration) {
	o.proved = o.proved && o.elapsed <= limit+limit/10
}

// roundUp makes a whole cost of a peer's bound, once it is clear of floating-point error.
func roundUp(bound float64) int64 {
	const absolute, relative = 1e-4, 1e-9
	return int64(math.Ceil(bound - absolute - relative*math.Abs(bound)))
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// improve notes a tree. Calls come in order of time.
func (o *outcome) improve(cost int64, at time.Duration, best int64, limit time.Duration) {
	if !o.found || cost < o.cost {
		o.found, o.cost = true, cost
	}
	if !o.reached && cost <= best && at <= limit {
		o.reached, o.toBest = true, at
	}
}

// charged returns the time to the best known cost, with a miss counted as the limit.
func (o *outcome) charged(limit time.Duration) time.Duration {
	if !o.reached {
		return limit
	}
	return o.toBest
}

// excess returns how far the tree is above the best known, as a share of that.
func (o *outcome) excess(best int64) float64 { return float64(o.cost-best) / float64(max(best, 1)) }

// gap returns the share of the cost that the bound leaves uncertified, which is all of it with no tree.
func (o *outcome) gap() float64 {
	if !o.found {
		return 1
	}
	return report.Gap(o.cost, o.bound)
}

func (c config) options(limit time.Duration) pipeline.Options {
	return pipeline.Options{Method: pipeline.Method(c.method), Presolve: true, TimeLimit: limit, Threads: c.threads, Seed: c.seed}
}

// solveHere runs this checkout's solver, in this process.
func (c config) solveHere(ctx context.Context, k testkit.Known, limit time.Duration) (outcome, error) {
	var o outcome
	runtime.GC()
	options, began := c.options(limit), time.Now()
	options.Progress = func(r *pipeline.Result) { o.improve(r.Cost, time.Since(began), k.Best, limit) }
	result, err := pipeline.Solve(ctx, k.Instance, options)
	o.elapsed = time.Since(began)
	if err != nil {
		return o, err
	}
	o.improve(result.Cost, o.elapsed, k.Best, limit)
	o.bound, o.proved = result.LowerBound, result.Optimal
	if cost, err := k.Instance.Verify(result.Tree); err != nil {
		return o, err
	} else if cost != o.cost {
		return o, fmt.Errorf("the tree costs %d, not %d", cost, o.cost)
	}
	return o, nil
}

// contradictions returns every case of a bound or proof above the cost of some tree. The
// outcomes are those of solvers, in order.
func contradictions(k testkit.Known, solvers []solver, outcomes []outcome) error {
	known := outcome{found: true, cost: k.Best, proved: k.Proven}
	all, names := append([]outcome{known}, outcomes...), []string{"the table"}
	for _, s := range solvers {
		names = append(names, s.name)
	}
	var errs []error
	for i, claim := range all {
		bound := claim.bound
		if claim.proved {
			bound = max(bound, claim.cost)
		}
		for j, tree := range all {
			if tree.found && bound > tree.cost {
				errs = append(errs, fmt.Errorf("%s: CONTRADICTION: %s says that no tree costs less than %d, and %s has one of %d",
					k.Name, names[i], bound, names[j], tree.cost))
			}
		}
	}
	return errors.Join(errs...)
}
