package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/dwave/embed"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/qubo"
	"github.com/steiner-operator/steiner/internal/qubo/formulation"
)

// embedder returns an embedding, or nil if it found none, and the CPU time that it took.
type embedder func(context.Context, embed.Source, *topology.Graph, uint64) (embed.Chains, time.Duration, error)

type side struct {
	name string
	run  embedder
}

type model struct {
	name   string
	source embed.Source
}

type config struct {
	sides   []side
	seed    uint64
	verbose bool
}

func main() {
	var c config
	executable := flag.String("peer", "", "`executable` to compare with; go doc describes its protocol")
	topologies := flag.String("topologies", "chimera:12,pegasus:16", "graphs to embed into")
	effort := flag.Float64("effort", 1, "our effort, as a multiple of the default")
	flag.Uint64Var(&c.seed, "seed", 0, "the first model's seed; each later model takes the next")
	flag.BoolVar(&c.verbose, "v", false, "print every model")
	flag.Parse()
	c.sides = []side{{"steiner", own(*effort)}}
	if *executable != "" {
		c.sides = append(c.sides, side{"peer", peer(*executable)})
	}

	runtime.GOMAXPROCS(1)
	if err := run(context.Background(), c, strings.Split(*topologies, ","), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "embedder:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, c config, topologies, files []string) error {
	load := paperModels
	if len(files) > 0 {
		load = func() ([]model, error) { return readModels(files) }
	}
	models, err := load()
	if err != nil || len(models) == 0 {
		return err
	}
	report.Header("Graph", "Embedder", "Embedded", "Qubits", "Longest chains, summed", "CPU seconds")
	for _, text := range topologies {
		shape, err := topology.Parse(text)
		if err != nil {
			return err
		}
		g, err := topology.Ideal(shape)
		if err != nil {
			return err
		}
		if err := compare(ctx, c, models, g); err != nil {
			return err
		}
	}
	return nil
}

func compare(ctx context.Context, c config, models []model, g *topology.Graph) error {
	totals := make([]tally, len(c.sides))
	for i, m := range models {
		for k, s := range c.sides {
			chains, spent, err := s.run(ctx, m.source, g, c.seed+uint64(i))
			if err == nil && chains != nil {
				err = embed.Verify(m.source, g, chains)
			}
			if err != nil {
				return fmt.Errorf("%s, %s into %v: %w", s.name, m.name, g.Shape, err)
			}
			totals[k].add(chains, spent)
			if c.verbose {
				var one tally
				one.add(chains, spent)
				one.print(m.name, s.name)
			}
		}
	}
	for k, s := range c.sides {
		totals[k].print(g.Shape.String(), s.name)
	}
	return nil
}

type tally struct {
	models, embedded, qubits, longest int
	spent                             time.Duration
}

func (t *tally) add(chains embed.Chains, spent time.Duration) {
	t.models++
	if chains != nil {
		t.embedded++
	}
	t.qubits += chains.Qubits()
	t.longest += chains.MaxChain()
	t.spent += spent
}

func (t *tally) print(name, embedder string) {
	report.Row(name, embedder, fmt.Sprintf("%d of %d", t.embedded, t.models), strconv.Itoa(t.qubits), strconv.Itoa(t.longest), report.Seconds(t.spent))
}

func own(effort float64) embedder {
	return func(ctx context.Context, source embed.Source, g *topology.Graph, seed uint64) (embed.Chains, time.Duration, error) {
		start := cpuTime()
		chains, err := embed.Find(ctx, source, g, embed.Options{Seed: seed, Threads: 1, Effort: effort})
		if errors.Is(err, embed.ErrDoesNotFit) {
			err = nil
		}
		return chains, cpuTime() - start, err
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func paperModels() ([]model, error) {
	instances, err := report.Paper66("the embedder")
	if len(instances) == 0 {
		return nil, err
	}
	var models []model
	for _, known := range instances {
		paper, err := formulation.Paper(known.Instance)
		if err != nil {
			return nil, err
		}
		expanded, err := paper.Expand()
		if err != nil {
			return nil, err
		}
		models = append(models, model{known.Name, embed.SourceOf(expanded)})
	}
	return models, nil
}

func readModels(files []string) ([]model, error) {
	var models []model
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		m, _, err := qubo.Read(file, data)
		if err != nil {
			return nil, err
		}
		models = append(models, model{file, embed.SourceOf(m)})
	}
	return models, nil
}
