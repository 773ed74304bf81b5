package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/dwave/embed"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

// printFit embeds each presolved suite problem in the recorded working graph of a real solver.
func printFit(ctx context.Context, limit time.Duration) error {
	const benchmark = "the fit to a real working graph"
	suitePath, found := report.Shared(benchmark, "instances/suite.csv")
	if !found {
		return nil
	}
	solverPath, found := report.Shared(benchmark, "dwave/real_solver_advantage2_system1.5.json")
	if !found {
		return nil
	}
	suite, err := testkit.ReadSuite(suitePath)
	if err != nil {
		return err
	}
	solver, err := readSolver(solverPath)
	if err != nil {
		return err
	}

	fmt.Printf("\nWorking graph of %s: %d qubits. Limit: %s a problem.\n\n", solver.Identity.Name, len(solver.Graph().Qubits), limit)
	report.Header("Problem/depth", "Vertices", "Edges", "Terminals", "Variables", "after presolve", "Qubits", "Longest chain")
	var misfits []string
	for _, k := range suite {
		whole, err := pipeline.Describe(k.Instance, pipeline.Options{})
		if err != nil {
			return err
		}
		model, err := pipeline.QUBO(ctx, k.Instance, pipeline.Options{Presolve: true})
		if err != nil {
			return err
		}
		limited, stop := context.WithTimeout(ctx, limit)
		chains, err := embed.Find(limited, embed.SourceOf(model), solver.Graph(), embed.Options{})
		stop()
		if errors.Is(err, embed.ErrDoesNotFit) {
			misfits = append(misfits, fmt.Sprintf("%s (%d)", k.Name, model.Variables()))
			continue
		} else if err != nil {
			return err
		}
		in := k.Instance
		report.Row(k.Name, fmt.Sprint(in.Vertices()), fmt.Sprint(len(in.Edges)), fmt.Sprint(len(in.Terminals)+1),
			fmt.Sprint(whole.Variables), fmt.Sprint(model.Variables()), fmt.Sprint(chains.Qubits()), fmt.Sprint(chains.MaxChain()))
	}
	fmt.Printf("\n%d of %d fit. No embedding was found for these, with their variables after presolve: %s.\n",
		len(suite)-len(misfits), len(suite), strings.Join(misfits, ", "))
	return nil
}

func readSolver(path string) (*sapi.Solver, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	definition, err := sapi.ParseDefinition(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sapi.NewSolver(definition)
}
