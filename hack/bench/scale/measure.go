package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// measurement is one run of the binary. The exported fields are read from its output.
type measurement struct {
	Cost, LowerBound int64
	wall             time.Duration
	peakRSS          int64
}

func measure(ctx context.Context, c config, in *graph.Instance) (measurement, error) {
	command := exec.CommandContext(ctx, c.binary, "solve", "-", "-o", "json", "--max-depth", fmt.Sprint(in.MaxDepth),
		"--time-limit", c.options.TimeLimit.String(), "--threads", fmt.Sprint(c.options.Threads))
	command.Stdin, command.Stderr = stp(in), os.Stderr
	debug.FreeOSMemory()

	began := time.Now()
	output, err := command.Output()
	m := measurement{wall: time.Since(began)}
	if err != nil {
		return m, fmt.Errorf("%s: %w", command, err)
	}
	// Linux counts in KiB, and macOS in bytes.
	if m.peakRSS = command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss; runtime.GOOS != "darwin" {
		m.peakRSS <<= 10
	}
	return m, json.Unmarshal(output, &m)
}

// stp writes an instance with whole costs in SteinLib's format, which numbers vertices from 1.
func stp(in *graph.Instance) *bytes.Buffer {
	text := new(bytes.Buffer)
	fmt.Fprintf(text, "33D32945 STP File, STP Format Version 1.0\nSECTION Graph\nNodes %d\nEdges %d\n", in.Vertices(), len(in.Edges))
	for _, e := range in.Edges {
		fmt.Fprintln(text, "E", e.U+1, e.V+1, e.Cost)
	}
	fmt.Fprintf(text, "END\nSECTION Terminals\nTerminals %d\nRoot %d\n", len(in.Terminals), in.Root+1)
	for _, t := range in.Terminals {
		fmt.Fprintln(text, "T", t+1)
	}
	fmt.Fprintln(text, "END\nEOF")
	return text
}

// timeToFirstTree solves in this process, because the binary prints nothing before it ends.
func timeToFirstTree(ctx context.Context, in *graph.Instance, o pipeline.Options) (time.Duration, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var first time.Duration
	began := time.Now()
	o.Progress = func(*pipeline.Result) {
		if first == 0 {
			first = time.Since(began)
			stop()
		}
	}
	_, err := pipeline.Solve(ctx, in, o)
	return first, err
}
