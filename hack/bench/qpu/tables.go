package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

type tables struct {
	topology string
	reads    int
	noise    float64
}

// total sums up one formulation.
type total struct {
	variables int64
	qubits    int
	rates     []float64
}

var formulations = []pipeline.Formulation{pipeline.FormulationPaper, pipeline.FormulationTight}

func (t tables) print(ctx context.Context) error {
	problems, err := report.Paper66("the paper's tables")
	if len(problems) == 0 {
		return err
	}
	shape, err := topology.Parse(t.topology)
	if err != nil {
		return err
	}
	service, err := emulator.New(emulator.Options{Topology: shape, Noise: t.noise})
	if err != nil {
		return err
	}
	server := httptest.NewServer(service)
	defer server.Close()
	defer service.Close()
	client, err := sapi.NewClient(sapi.Config{Endpoint: server.URL + emulator.BasePath, Token: sapi.NewToken("emulated")}, sapi.Options{})
	if err != nil {
		return err
	}

	totals := make([]total, len(formulations))
	table := ""
	for _, k := range problems {
		// Names are like t4-bull-h2.
		number, name, _ := strings.Cut(strings.TrimPrefix(k.Name, "t"), "-")
		if number != table {
			table = number
			fmt.Printf("\nTable %s, emulated: %s, %d reads, noise %g.\n\n", table, shape, t.reads, t.noise)
			report.Header("Problem", "`Paper`: variables", "qubits", "longest chain", "density", "emulated success",
				"`Tight`: variables", "qubits", "longest chain", "density", "emulated success")
		}
		cells := []string{name}
		for i, formulation := range formulations {
			more, err := t.measure(ctx, client, k, formulation, &totals[i])
			if err != nil {
				return fmt.Errorf("%s, %s: %w", k.Name, formulation, err)
			}
			cells = append(cells, more...)
		}
		report.Row(cells...)
	}

	fmt.Println()
	report.Header("Formulation", "Variables", "Qubits", "Rows at the optimum, emulated", "Worst success", "Median success")
	for i, sum := range totals {
		slices.Sort(sum.rates)
		rows := len(sum.rates)
		reached := len(slices.DeleteFunc(slices.Clone(sum.rates), func(rate float64) bool { return rate == 0 }))
		report.Row("`"+string(formulations[i])+"`", fmt.Sprint(sum.variables), fmt.Sprint(sum.qubits), fmt.Sprintf("%d of %d", reached, rows),
			report.Percent(sum.rates[0]), report.Percent((sum.rates[rows/2]+sum.rates[(rows-1)/2])/2))
	}
	return nil
}

// measure counts raw reads only: neither repair nor another stage's tree is a success.
func (t tables) measure(ctx context.Context, client *sapi.Client, k testkit.Known, formulation pipeline.Formulation, sum *total) ([]string, error) {
	r, err := pipeline.Solve(ctx, k.Instance, pipeline.Options{
		Method: pipeline.MethodQPU, Formulation: formulation, Reads: t.reads,
		Session: &qpu.Session{Client: client, Run: k.Name + " " + string(formulation)},
	})
	if err != nil {
		return nil, err
	}
	if r.Cost != k.Best {
		return nil, fmt.Errorf("the best tree costs %d, but the optimum is %d", r.Cost, k.Best)
	}
	n, rate := r.Model.Variables, float64(r.Hits())/float64(r.Samples.Reads)
	sum.variables, sum.qubits, sum.rates = sum.variables+n, sum.qubits+r.QPU.Qubits, append(sum.rates, rate)
	// The paper's density is that of the upper triangle with its diagonal.
	density := float64(n+r.Model.Couplers) / float64(max(n*(n+1)/2, 1))
	return []string{fmt.Sprint(n), fmt.Sprint(r.QPU.Qubits), fmt.Sprint(r.QPU.MaxChain), report.Percent(density), report.Percent(rate)}, nil
}
