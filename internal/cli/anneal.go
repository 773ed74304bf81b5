package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/qubo"
	"github.com/steiner-operator/steiner/internal/qubo/anneal"
)

func newAnnealCommand() *cobra.Command {
	var (
		budget  budgetFlags
		options pipeline.Options
		format  output
	)
	command := &cobra.Command{
		Use:   "anneal QUBOFILE",
		Short: "Sample any QUBO or Ising model by simulated annealing",
		Long: "Sample any QUBO or Ising model, in coo, bqm, qbsolv or matrix form.\n" +
			"Energies are exact, and leave out the model's offset.",
		Example: "  steiner anneal model.coo --reads 4096 --sweeps 1000 -o json",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			model, err := readQUBO(command, args[0])
			if err != nil {
				return err
			}
			budget.apply(command, &options)
			ctx, stop := interruptible(command)
			defer stop()
			result, err := pipeline.Sample(ctx, model, options, pipeline.Checkpoints{})
			if err != nil {
				return classify(err)
			}
			if result.CutShort {
				warn(command, []string{"time ran out before any read had made all its sweeps"})
			}
			report := newAnnealReport(model, result)
			if format == outputJSON {
				return writeJSON(command.OutOrStdout(), report)
			}
			return report.writeText(command.OutOrStdout())
		},
	}
	budget.add(command)
	addChoice(command, &options.Kernel, "kernel", "", "the instruction set; all give the same result", anneal.Kernels()...)
	addChoice(command, &format, "output", "o", "what to print", outputText, outputJSON)
	return command
}

// readQUBO reads a model's file. Every error is bad input.
func readQUBO(command *cobra.Command, path string) (*qubo.Model, error) {
	name, data, err := readFile(command, path)
	if err != nil {
		return nil, badInput(err)
	}
	model, warnings, err := qubo.Read(name, data)
	warn(command, warnings)
	return model, badInput(err)
}

// annealReport is in the file's own terms: an Ising model gets its spins and its energies.
type annealReport struct {
	BestEnergy json.Number `json:"bestEnergy"`
	MeanEnergy float64     `json:"meanEnergy"`
	Offset     json.Number `json:"offset"`
	Reads      int64       `json:"reads"`
	Hits       int64       `json:"hits"`
	Sample     []int       `json:"sample"`
	// Labels names the sample's variables, unless they are 0, 1, 2 and so on.
	Labels  []json.RawMessage `json:"labels,omitempty"`
	Kernel  string            `json:"kernel"`
	Seconds float64           `json:"seconds"`
}

func newAnnealReport(m *qubo.Model, r *pipeline.SampleResult) annealReport {
	report := annealReport{
		BestEnergy: json.Number(decimal.Format(r.BestEnergy+m.SpinShift, m.Scale)),
		MeanEnergy: (r.MeanEnergy + float64(m.SpinShift)) / math.Pow10(m.Scale),
		Offset:     json.Number(decimal.Format(m.Offset-m.SpinShift, m.Scale)),
		Reads:      r.Reads, Hits: r.Hits, Sample: make([]int, len(r.Sample)), Labels: m.Labels, Kernel: r.Kernel, Seconds: r.Seconds,
	}
	for i, set := range r.Sample {
		if set {
			report.Sample[i] = 1
		} else if m.Spin {
			report.Sample[i] = -1
		}
	}
	return report
}

func (r annealReport) writeText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "best energy %s (offset %s), hit by %d of %d reads\nmean energy %g\nsample %v\nkernel %s, %.3f s\n",
		r.BestEnergy, r.Offset, r.Hits, r.Reads, r.MeanEnergy, r.Sample, r.Kernel, r.Seconds)
	return err
}
