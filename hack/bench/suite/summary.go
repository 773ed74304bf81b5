package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
)

// total is what one solver did with those problems of a table that it was given.
type total struct {
	problems, reached, treeless, proven int
	worstExcess, gaps, worstGap         float64
	elapsed                             time.Duration
}

func sum(rows []row, solver int) total {
	var t total
	for _, r := range rows {
		o := r.outcomes[solver]
		if o.skipped {
			continue
		}
		if t.problems++; o.found {
			t.worstExcess = max(t.worstExcess, o.excess(r.Best))
		} else {
			t.treeless++
		}
		if o.reached {
			t.reached++
		}
		if o.proved {
			t.proven++
		}
		t.gaps, t.worstGap = t.gaps+o.gap(), max(t.worstGap, o.gap())
		t.elapsed += o.elapsed
	}
	return t
}

func printSummary(rows []row, solvers []solver, limit time.Duration) {
	if len(rows) == 0 {
		return
	}
	fmt.Println()
	report.Header("Solver", "Proven", "Best reached", "Worst excess", "No tree", "Mean certified gap", "Worst gap", "Total time")
	for i, s := range solvers {
		t := sum(rows, i)
		report.Row(s.name, fmt.Sprintf("%d of %d", t.proven, t.problems), fmt.Sprintf("%d of %d", t.reached, t.problems),
			when(t.treeless < t.problems, report.Percent(t.worstExcess)), fmt.Sprint(t.treeless),
			report.Percent(t.gaps/float64(max(t.problems, 1))), report.Percent(t.worstGap), report.Seconds(t.elapsed))
	}
	fmt.Println()
	printWhere(rows, "Not proven, with the gap", func(r row) (bool, string) {
		return !r.outcomes[0].proved, report.Percent(r.outcomes[0].gap())
	})
	printWhere(rows, "Dearer than the best", func(r row) (bool, string) {
		return r.outcomes[0].cost > r.Best, report.Percent(r.outcomes[0].excess(r.Best))
	})
	printWhere(rows, "Cheaper than the best", func(r row) (bool, string) {
		return r.outcomes[0].found && r.outcomes[0].cost < r.Best, fmt.Sprint(r.outcomes[0].cost)
	})
	for peer := 1; peer < len(solvers); peer++ {
		printLosses(rows, peer, solvers[peer].name)
		if solvers[peer].followed {
			printTimeRatio(rows, peer, solvers[peer].name, limit)
		}
	}
	fmt.Println()
}

// printLosses lists the problems on which a peer did better than we did.
func printLosses(rows []row, peer int, name string) {
	printWhere(rows, name+" has a cheaper tree", func(r row) (bool, string) {
		own, other := r.outcomes[0], r.outcomes[peer]
		return other.found && other.cost < own.cost, fmt.Sprintf("%d to %d", other.cost, own.cost)
	})
	printWhere(rows, name+" has a higher bound", func(r row) (bool, string) {
		own, other := r.outcomes[0], r.outcomes[peer]
		return !other.skipped && other.bound > own.bound, fmt.Sprintf("%d to %d", other.bound, own.bound)
	})
	printWhere(rows, name+" has a proof first", func(r row) (bool, string) {
		own, other := r.outcomes[0], r.outcomes[peer]
		return other.proved && (!own.proved || other.elapsed < own.elapsed),
			report.Seconds(other.elapsed) + " to " + when(own.proved, report.Seconds(own.elapsed))
	})
}

func printTimeRatio(rows []row, peer int, name string, limit time.Duration) {
	var logs float64
	for _, r := range rows {
		logs += math.Log(r.outcomes[0].charged(limit).Seconds() / max(r.outcomes[peer].charged(limit), time.Microsecond).Seconds())
	}
	fmt.Printf("- Time to best, ours over %s's, geometric mean: %.4f.\n", name, math.Exp(logs/float64(len(rows))))
}

// printWhere prints the problems that pass a test, each with the test's figure.
func printWhere(rows []row, title string, test func(row) (passes bool, figure string)) {
	var list []string
	for _, r := range rows {
		if passes, figure := test(r); passes {
			list = append(list, fmt.Sprintf("%s (%s)", r.Name, figure))
		}
	}
	if len(list) == 0 {
		list = []string{"none"}
	}
	fmt.Printf("- %s: %s.\n", title, strings.Join(list, ", "))
}
