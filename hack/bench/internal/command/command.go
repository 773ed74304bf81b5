// Package command measures `steiner solve`, of this release or another.
package command

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/stp"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// Run is one process. Costs are in the instance's units.
type Run struct {
	Cost, LowerBound int64
	Optimal          bool
	Wall             time.Duration `json:"-"`
	PeakRSS          int64         `json:"-"`
}

// Solve runs an executable with the options' method, time limit, threads and seed.
func Solve(ctx context.Context, executable string, in *graph.Instance, o pipeline.Options) (Run, error) {
	command := exec.CommandContext(ctx, executable, "solve", "-", "-o", "json", "--method", string(o.Method),
		"--time-limit", o.TimeLimit.String(), "--threads", fmt.Sprint(o.Threads), "--seed", fmt.Sprint(int64(o.Seed)))
	if in.Limited() {
		command.Args = append(command.Args, "--max-depth", fmt.Sprint(in.MaxDepth))
	}
	// The garbage collector gets no core of its own.
	command.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", o.Threads))
	command.Stdin, command.Stderr = bytes.NewReader(stp.Graph(in)), os.Stderr
	debug.FreeOSMemory()

	began := time.Now()
	output, err := command.Output()
	run := Run{Wall: time.Since(began)}
	if err != nil {
		return run, fmt.Errorf("%s: %w", command, err)
	}
	// Linux counts in KiB, and macOS in bytes.
	if run.PeakRSS = command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss; runtime.GOOS != "darwin" {
		run.PeakRSS <<= 10
	}
	return run, json.Unmarshal(output, &run)
}

// LoadTime returns how long an executable takes to start and read an instance, at the best of
// three. It asks for a picture of a range, which every release refuses once it has the graph.
func LoadTime(ctx context.Context, executable string, in *graph.Instance) (time.Duration, error) {
	const badInput = 2
	text := stp.Graph(in)
	var times [3]time.Duration
	for i := range times {
		command := exec.CommandContext(ctx, executable, "solve", "-", "-o", "svg", "--max-depth", "1..2")
		command.Stdin = bytes.NewReader(text)
		began := time.Now()
		err := command.Run()
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != badInput {
			return 0, errors.Join(fmt.Errorf("%s was not refused as bad input", command), err)
		}
		times[i] = time.Since(began)
	}
	return min(times[0], times[1], times[2]), nil
}
