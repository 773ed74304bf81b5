package main

import (
	"fmt"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// row is a problem with the outcome of each solver, ours first.
type row struct {
	testkit.Known
	outcomes []outcome
}

const missing = "–"

func printHeader(name string, solvers []solver, c config) {
	fmt.Printf("## %s\n\nLimit: %s. Threads: %d. Times are in seconds, %s is a miss, and * marks a best cost that the table lists as unproven.\n\n",
		name, c.limit, c.threads, missing)
	titles := []string{"Problem/depth", "Best"}
	for _, s := range solvers {
		titles = append(titles, s.name+": cost", "bound", "excess", "gap", "to proof")
		if s.followed {
			titles = append(titles, "to best")
		}
	}
	report.Header(titles...)
}

func (r row) print(solvers []solver) {
	cells := []string{r.Name, r.Instance.Format(r.Best)}
	if !r.Proven {
		cells[1] += `\*`
	}
	for i, o := range r.outcomes {
		cells = append(cells, when(o.found, r.Instance.Format(o.cost)), when(!o.skipped, r.Instance.Format(o.bound)),
			when(o.found, report.Percent(o.excess(r.Best))), when(!o.skipped, report.Percent(o.gap())), when(o.proved, report.Seconds(o.elapsed)))
		if solvers[i].followed {
			cells = append(cells, when(o.reached, report.Seconds(o.toBest)))
		}
	}
	report.Row(cells...)
}

func when(condition bool, text string) string {
	if !condition {
		return missing
	}
	return text
}
