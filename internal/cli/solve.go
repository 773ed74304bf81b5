package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

type solveFlags struct {
	problem problemFlags
	model   modelFlags
	budget  budgetFlags
	qpu     qpuFlags
	method  pipeline.Method
	output  output
}

func newSolveCommand() *cobra.Command {
	f := solveFlags{problem: problemFlags{ranges: true}}
	command := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a graph file or a manifest, with no cluster",
		Long: "Solve a graph file or a manifest, with no cluster. FILE may be - for standard input, and may be gzipped.\n" +
			"Graph files are CSV, TSV, GML, GraphML, STP, PACE, OR-Library, TSPLIB or the paper's listing.\n" +
			"Ctrl-C prints the best tree so far.",
		Example: "  steiner solve links.csv --root Oslo --terminals Bergen,Helsinki --max-depth 4\n" +
			"  steiner solve links.csv --root Oslo --spanning --max-depth 3..8\n" +
			"  steiner solve links.gml --cost geo --root Oslo --spanning --max-depth 4 -o svg > tree.svg\n" +
			"  steiner solve problem.yaml -o json",
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			p, err := f.load(command, args[0])
			if err != nil {
				return err
			}
			if f.problem.isRange() {
				return f.compareDepths(command, p)
			}
			return f.solve(command, p)
		},
	}
	f.add(command)
	addChoice(command, &f.output, "output", "o", "what to print", outputText, outputJSON, outputYAML, outputCSV, outputDOT, outputSVG)
	return command
}

func (f *solveFlags) add(command *cobra.Command) {
	command.Flags().SortFlags = false
	f.problem.add(command)
	addChoice(command, &f.method, "method", "", "how to search", pipeline.Methods...)
	f.model.add(command)
	f.budget.add(command)
	f.qpu.add(command)
}

func (f *solveFlags) load(command *cobra.Command, path string) (*problem, error) {
	p, err := f.problem.load(command, path)
	if err != nil {
		return nil, err
	}
	f.model.apply(command, &p.options)
	f.budget.apply(command, &p.options)
	override(command, "method", &p.options.Method, f.method)
	return p, nil
}

func (f *solveFlags) solve(command *cobra.Command, p *problem) error {
	if err := p.instance.Feasible(); err != nil {
		if f.output.isData() {
			err = errors.Join(err, f.output.writeData(command.OutOrStdout(), status{Phase: v1alpha1.PhaseInfeasible, Warnings: p.warnings}))
		}
		return err
	}
	if err := f.qpu.connect(command, &p.options); err != nil {
		return err
	}
	defer hangUp(command, p.options.Session)
	ctx, stop := interruptible(command)
	defer stop()

	line := showProgress(command.ErrOrStderr(), p)
	result, err := pipeline.SolveAll(ctx, p.instance, p.options)
	if line.erase(); err != nil {
		return classify(err)
	}
	if result.Interrupted {
		warn(command, []string{"interrupted: this is the best tree so far"})
	}
	return f.output.writeSolution(command.OutOrStdout(), p, result.Tree, manifest.Solution(p.instance, result))
}

// classify marks the pipeline's refusals as bad input.
func classify(err error) error {
	if errors.Is(err, pipeline.ErrRefused) {
		return badInput(err)
	}
	return err
}
