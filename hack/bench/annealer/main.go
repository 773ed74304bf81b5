package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/steiner-operator/steiner/internal/qubo/anneal"
)

type config struct {
	peer           string
	kernels        []string
	sweeps, rounds int
	ownRange       bool
	verbose        bool
}

func main() {
	var c config
	flag.StringVar(&c.peer, "peer", "", "`executable` to compare with; go doc describes its protocol")
	kernels := flag.String("kernels", strings.Join(anneal.Kernels(), ","), "kernels to measure")
	flag.IntVar(&c.sweeps, "sweeps", anneal.DefaultSweeps, "sweeps in a read")
	flag.IntVar(&c.rounds, "rounds", 3, "interleaved rounds; each side's fastest counts")
	flag.BoolVar(&c.ownRange, "own-range", false, "use this annealer's default temperatures, not dwave-samplers'")
	flag.BoolVar(&c.verbose, "v", false, "print every model of a set")
	flag.Parse()
	c.kernels = strings.Split(*kernels, ",")

	runtime.GOMAXPROCS(1)
	if err := run(context.Background(), c, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "annealer:", err)
		os.Exit(1)
	}
}

const rowFormat = "%-28s %-9s %10s %10s %8s %8s %9s\n"

func run(ctx context.Context, c config, files []string) error {
	if c.sweeps < 2 || c.rounds < 1 {
		return errors.New("at least two sweeps and one round are needed")
	}
	sets, err := loadSets(files)
	if err != nil {
		return err
	}
	fmt.Println("Medians over each set. An update is one visit to one variable in one read. The energy gap is")
	fmt.Println("our mean energy less the peer's, in standard errors: beyond +3 is worse, beyond -3 better.")
	fmt.Printf(rowFormat, "models", "kernel", "ns/update", "peer", "speed-up", "least", "gap")
	for _, s := range sets {
		byKernel := make([][]comparison, len(c.kernels))
		for _, p := range s.problems {
			comparisons, err := compare(ctx, c, p.model)
			if err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
			for k, result := range comparisons {
				byKernel[k] = append(byKernel[k], result)
				if c.verbose && len(s.problems) > 1 {
					printRow("  "+p.name, c.kernels[k], []comparison{result})
				}
			}
		}
		for k, results := range byKernel {
			printRow(s.name, c.kernels[k], results)
		}
	}
	return nil
}

func printRow(name, kernel string, results []comparison) {
	var own, peer, speedUps []float64
	gap := 0.0
	for _, r := range results {
		own, peer, speedUps = append(own, r.own), append(peer, r.peer), append(speedUps, r.peer/r.own)
		// Independent standard scores combine into one this way.
		gap += r.gap / math.Sqrt(float64(len(results)))
	}
	ownText := fmt.Sprintf("%.3f", median(own))
	if median(peer) == 0 {
		fmt.Printf(rowFormat, name, kernel, ownText, "-", "-", "-", "-")
		return
	}
	fmt.Printf(rowFormat, name, kernel, ownText, fmt.Sprintf("%.2f", median(peer)),
		fmt.Sprintf("%.1f", median(speedUps)), fmt.Sprintf("%.1f", slices.Min(speedUps)), fmt.Sprintf("%+.1f", gap))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
