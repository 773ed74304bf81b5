package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// qpuFlags mirror spec.solver.qpu. The token is never a flag, where other users could see it.
type qpuFlags struct {
	solver, profile              string
	annealingTime, maxAccessTime time.Duration
	chainStrength                float64
	gauges                       positive
	fallback                     bool
}

func (f *qpuFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.solver, "solver", "", "QPU: the solver's name (default: Ocean's setting, else the largest online)")
	flags.StringVar(&f.profile, "profile", "", "QPU: the section of dwave.conf")
	flags.DurationVar(&f.annealingTime, "annealing-time", 0, "QPU: the length of each anneal, such as 20us")
	flags.Float64Var(&f.chainStrength, "chain-strength", 0, "QPU: the coupling within chains (default: from the model)")
	flags.Var(&f.gauges, "gauges", "QPU: the number of spin reversals to divide the reads among")
	flags.DurationVar(&f.maxAccessTime, "max-access-time", 0, "QPU: send nothing if the run may cost more than this")
	flags.BoolVar(&f.fallback, "fallback", false, "QPU: use CPUs if the QPU cannot answer")
}

// connect gives the options a session, if they use a QPU. Flags alone never make Auto use one.
func (f *qpuFlags) connect(command *cobra.Command, o *pipeline.Options) error {
	if !o.UsesQPU() {
		return nil
	}
	q := *cmp.Or(o.QPU, &pipeline.QPUOptions{})
	override(command, "solver", &q.Solver, f.solver)
	override(command, "annealing-time", &q.AnnealingTime, f.annealingTime)
	override(command, "chain-strength", &q.ChainStrength, f.chainStrength)
	override(command, "gauges", &q.Gauges, int(f.gauges))
	// Zero would mean no limit, which is the opposite of what was typed.
	override(command, "max-access-time", &q.MaxAccessTime, cmp.Or(f.maxAccessTime, 1))
	override(command, "fallback", &q.Fallback, f.fallback)

	config, err := sapi.LoadConfig(sapi.Config{Solver: q.Solver, Profile: f.profile})
	if err != nil {
		return badInput(err)
	}
	client, err := sapi.NewClient(config, sapi.Options{})
	if err != nil {
		return badInput(err)
	}
	q.Solver = config.Solver
	o.QPU, o.Session = &q, &qpu.Session{Client: client, Run: rand.Text()}
	return nil
}

// hangUp cancels what a session, which may be nil, left pending: no later process will collect it.
func hangUp(command *cobra.Command, session *qpu.Session) {
	if session == nil {
		return
	}
	defer session.Client.Close()
	ctx, stop := context.WithTimeout(context.WithoutCancel(command.Context()), 15*time.Second)
	defer stop()
	if err := qpu.Cancel(ctx, session.Client, session.Journal); err != nil {
		warn(command, []string{fmt.Sprintf("the problems labelled %q may still run: %v", session.Journal.Pending(), err)})
	}
}
