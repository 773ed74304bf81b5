package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/steiner-operator/steiner/internal/dwave/embed"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

// peer returns an embedder that runs an executable. The graph's qubits must ascend.
func peer(executable string) embedder {
	return func(ctx context.Context, source embed.Source, g *topology.Graph, seed uint64) (embed.Chains, time.Duration, error) {
		var input bytes.Buffer
		fmt.Fprintln(&input, source.Variables, len(source.Edges))
		for _, e := range source.Edges {
			fmt.Fprintln(&input, e[0], e[1])
		}
		fmt.Fprintln(&input, len(g.Qubits), len(g.Couplers))
		for _, c := range g.Couplers {
			u, _ := slices.BinarySearch(g.Qubits, c[0])
			v, _ := slices.BinarySearch(g.Qubits, c[1])
			fmt.Fprintln(&input, u, v)
		}
		command := exec.CommandContext(ctx, executable, strconv.FormatUint(seed, 10))
		command.Stdin, command.Stderr = &input, os.Stderr
		output, err := command.Output()
		if err != nil {
			return nil, 0, err
		}
		return parseReply(string(output), g)
	}
}

func parseReply(reply string, g *topology.Graph) (embed.Chains, time.Duration, error) {
	seconds, rest, _ := strings.Cut(reply, "\n")
	spent, err := strconv.ParseFloat(strings.TrimSpace(seconds), 64)
	if err != nil {
		return nil, 0, fmt.Errorf("reading the CPU seconds: %w", err)
	}
	var chains embed.Chains
	for line := range strings.Lines(rest) {
		var chain []int
		for field := range strings.FieldsSeq(line) {
			vertex, err := strconv.Atoi(field)
			if err != nil || vertex < 0 || vertex >= len(g.Qubits) {
				return nil, 0, fmt.Errorf("%q is not a vertex of the solver's graph", field)
			}
			chain = append(chain, g.Qubits[vertex])
		}
		chains = append(chains, chain)
	}
	return chains, time.Duration(spent * float64(time.Second)), nil
}
