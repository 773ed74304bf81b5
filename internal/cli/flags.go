package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// choice is a flag with a few values, in any letter case.
type choice[T ~string] struct {
	value   *T
	choices []T
}

// addChoice adds a flag whose default is the first choice.
func addChoice[T ~string](command *cobra.Command, value *T, name, shorthand, usage string, choices ...T) {
	*value = choices[0]
	c := choice[T]{value: value, choices: choices}
	command.Flags().VarP(c, name, shorthand, usage)
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.names(), cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) names() []string {
	names := make([]string, len(c.choices))
	for i, choice := range c.choices {
		names[i] = string(choice)
	}
	return names
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return strings.Join(c.names(), "|") }

func (c choice[T]) Set(text string) error {
	for _, choice := range c.choices {
		if strings.EqualFold(string(choice), text) {
			*c.value = choice
			return nil
		}
	}
	return fmt.Errorf("choose from %s", strings.Join(c.names(), ", "))
}

// positive is a flag for a count. Zero stands for "not given".
type positive int

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (p *positive) Type() string   { return "int" }

func (p *positive) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < 1 {
		return fmt.Errorf("expected a whole number from 1 to %d", math.MaxInt32)
	}
	*p = positive(n)
	return nil
}

// depthRange is a flag for a hop limit, for each of several, or for none.
type depthRange struct{ least, most positive }

func (d *depthRange) Type() string   { return "int" }
func (d *depthRange) String() string { return d.most.String() }

func (d *depthRange) Set(text string) error {
	if strings.EqualFold(text, "none") {
		*d = depthRange{}
		return nil
	}
	least, most, isRange := strings.Cut(text, "..")
	if !isRange {
		most = least
	}
	if err := cmp.Or(d.least.Set(least), d.most.Set(most)); err != nil {
		return fmt.Errorf("%w, a range such as 3..8, or none", err)
	}
	if d.least > d.most || d.most-d.least >= limits.MaxDepthsInRange {
		return fmt.Errorf("a range goes upwards, over at most %d depths", limits.MaxDepthsInRange)
	}
	return nil
}

// timeLimit is a flag for a duration. A bare number means seconds.
type timeLimit time.Duration

func (t *timeLimit) Type() string { return "duration" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(strings.ToLower(text))
	if err != nil || d <= 0 {
		return errors.New("expected a positive duration, such as 30s or 5m")
	}
	*t = timeLimit(d)
	return nil
}

// gap is a flag for a certified gap.
type gap pipeline.Gap

func (g *gap) add(command *cobra.Command) {
	command.Flags().Var(g, "gap", "stop once the tree is certified to be this near the optimum, such as 1% (default: at a proof)")
}

func (g *gap) Type() string { return "percent" }

func (g *gap) String() string {
	if *g == 0 {
		return ""
	}
	return pipeline.Gap(*g).String()
}

func (g *gap) Set(text string) error {
	parsed, err := pipeline.ParseGap(text)
	*g = gap(parsed)
	return err
}

// betaRange is a flag for two inverse temperatures.
type betaRange struct{ hot, cold float64 }

func (b *betaRange) Type() string { return "HOT,COLD" }

func (b *betaRange) String() string {
	if b.hot == 0 {
		return ""
	}
	return fmt.Sprintf("%g,%g", b.hot, b.cold)
}

func (b *betaRange) Set(text string) error {
	hot, cold, _ := strings.Cut(text, ",")
	b.hot, _ = strconv.ParseFloat(strings.TrimSpace(hot), 64)
	b.cold, _ = strconv.ParseFloat(strings.TrimSpace(cold), 64)
	if b.hot > 0 && b.hot <= b.cold && !math.IsInf(b.cold, 0) {
		return nil
	}
	return errors.New("expected two positive inverse temperatures, the smaller first, such as 0.1,10")
}

// budgetFlags say how long a search runs and where its randomness comes from.
type budgetFlags struct {
	timeLimit              timeLimit
	reads, sweeps, threads positive
	seed                   int64
	beta                   betaRange
}

func (f *budgetFlags) add(command *cobra.Command) {
	f.addPortable(command)
	flags := command.Flags()
	flags.Var(&f.threads, "threads", "number of threads (default: every core)")
	flags.Var(&f.beta, "beta-range", "inverse temperatures of the bit-flip annealer, with geometric steps (default: from the model)")
}

// addPortable adds the flags that have a field in the spec.
func (f *budgetFlags) addPortable(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&f.timeLimit, "time-limit", fmt.Sprintf("stop after this long (default %s, or none with --reads)", pipeline.DefaultTimeLimit))
	flags.Var(&f.reads, "reads", "number of independent anneals")
	flags.Var(&f.sweeps, "sweeps", "length of each anneal")
	flags.Int64Var(&f.seed, "seed", 0, "random seed; with --reads, one seed gives one result")
}

// apply overrides the options whose flags were given.
func (f *budgetFlags) apply(command *cobra.Command, o *pipeline.Options) {
	override(command, "time-limit", &o.TimeLimit, time.Duration(f.timeLimit))
	override(command, "reads", &o.Reads, int(f.reads))
	override(command, "sweeps", &o.Sweeps, int(f.sweeps))
	override(command, "seed", &o.Seed, uint64(f.seed))
	o.Threads, o.BetaHot, o.BetaCold = int(f.threads), f.beta.hot, f.beta.cold
}

func override[T any](command *cobra.Command, flag string, field *T, value T) {
	if command.Flags().Changed(flag) {
		*field = value
	}
}
