package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

func newEmulatorCommand() *cobra.Command {
	var (
		listen, shape string
		seed          int64
		threads       positive
		options       emulator.Options
	)
	command := &cobra.Command{
		Use:   "emulator",
		Short: "Serve D-Wave's Solver API with an emulated QPU",
		Long: "Serve D-Wave's Solver API with an emulated QPU, until interrupted.\n" +
			"It enforces the solver's graph, ranges and limits, and samples by simulated annealing.\n" +
			"Once it listens, it prints its endpoint on standard output.",
		Example: "  steiner emulator --topology chimera:12\n" +
			"  steiner emulator --listen 127.0.0.1:0 --topology solver.json --noise 0.02",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if _, _, err := net.SplitHostPort(listen); err != nil {
				return badInput(fmt.Errorf("--listen takes HOST:PORT: %w", err))
			}
			if err := chooseEmulatedSolver(command, shape, &options); err != nil {
				return badInput(err)
			}
			options.Seed, options.Threads = uint64(seed), int(threads)
			qpu, err := emulator.New(options)
			if err != nil {
				return badInput(err)
			}
			defer qpu.Close()
			return serveEmulator(command, listen, qpu)
		},
	}
	flags := command.Flags()
	flags.StringVar(&listen, "listen", "127.0.0.1:8080", "address to serve on; port 0 takes a free one")
	flags.StringVar(&shape, "topology", "pegasus:16", "chimera:M, pegasus:M, zephyr:M, or a solver's JSON file")
	flags.StringVar(&options.Token, "token", "", "the one token to accept (default: any)")
	flags.Float64Var(&options.Noise, "noise", 0, "standard deviation of the error on each scaled h and J, from 0 to 1")
	flags.Int64Var(&seed, "seed", 0, "random seed; one seed gives one sequence of answers")
	flags.DurationVar(&options.Quota, "quota", 0, "emulated access time that may be used in all (default: no limit)")
	flags.DurationVar(&options.Latency, "latency", 0, "how long each problem stays pending")
	flags.Var(&threads, "threads", "number of threads (default: every core)")
	return command
}

// chooseEmulatedSolver reads --topology, which is a shape or a file.
func chooseEmulatedSolver(command *cobra.Command, text string, options *emulator.Options) error {
	shape, shapeErr := topology.Parse(text)
	if shapeErr == nil {
		options.Topology = shape
		return nil
	}
	if _, err := os.Stat(text); err != nil && text != "-" && !strings.ContainsAny(text, "./") {
		return shapeErr
	}
	name, data, err := readFile(command, text)
	if err != nil {
		return err
	}
	definition, err := sapi.ParseDefinition(data)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	options.Definition = &definition
	return nil
}

func serveEmulator(command *cobra.Command, address string, qpu *emulator.Emulator) error {
	ctx, stop := interruptible(command)
	defer stop()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	solver := qpu.Solver()
	fmt.Fprintf(command.ErrOrStderr(), "steiner: emulated solver %s has %d qubits and %d couplers\n",
		solver.Identity, len(solver.Graph().Qubits), len(solver.Graph().Couplers))
	fmt.Fprintf(command.OutOrStdout(), "http://%s%s\n", listener.Addr(), emulator.BasePath)

	server := &http.Server{Handler: qpu, ReadTimeout: time.Minute, WriteTimeout: 2 * time.Minute}
	// Problems live in memory only, so nothing is gained by draining the connections.
	context.AfterFunc(ctx, func() { _ = server.Close() })
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
