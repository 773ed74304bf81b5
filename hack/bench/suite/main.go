package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/testkit"
)

type config struct {
	tables, method, profile string
	scipJack, release       string
	threads                 int
	limit                   time.Duration
	seed                    uint64
	pattern                 *regexp.Regexp
	highs                   bool
}

// solver is ours or a peer.
type solver struct {
	name string
	// followed says that it tells when it found each tree. An executable tells only how it ended.
	followed bool
	solve    func(ctx context.Context, k testkit.Known, limit time.Duration) (outcome, error)
}

func main() {
	var c config
	flag.StringVar(&c.tables, "table", "suite,dense,unlimited,deep", "the `tables` to run: names of public ones, or paths of CSV files")
	flag.StringVar(&c.method, "method", string(pipeline.MethodAuto), "our method")
	flag.IntVar(&c.threads, "threads", 1, "our threads; other people's solvers always have one")
	flag.DurationVar(&c.limit, "limit", 10*time.Second, "time limit for each solver on each problem")
	flag.Uint64Var(&c.seed, "seed", 0, "our random seed")
	flag.StringVar(&c.profile, "cpuprofile", "", "write a CPU profile to this `file`")
	flag.BoolVar(&c.highs, "highs", false, "run HiGHS too, which needs node and npm")
	flag.StringVar(&c.scipJack, "scipjack", "", "run SCIP-Jack too, from this `executable`")
	flag.StringVar(&c.release, "release", "", "run another steiner too, from this `executable`, with our method, threads and seed")
	flag.Func("run", "run only the problems that match this `regexp`, such as b18/6", func(text string) (err error) {
		c.pattern, err = regexp.Compile(text)
		return err
	})
	flag.Parse()
	if err := run(context.Background(), c); err != nil {
		fmt.Fprintln(os.Stderr, "suite:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, c config) (err error) {
	if c.threads < 1 || c.limit <= 0 {
		return errors.New("-threads and -limit must be positive")
	}
	for _, executable := range []string{c.release, c.scipJack} {
		if _, err := exec.LookPath(executable); executable != "" && err != nil {
			return err
		}
	}
	tables, err := c.readTables()
	if err != nil || len(tables) == 0 {
		return err
	}
	solvers := []solver{{c.method, true, c.solveHere}}
	if c.release != "" {
		solvers = append(solvers, solver{"Release", false, c.solveWithRelease})
	}
	if c.scipJack != "" {
		solvers = append(solvers, solver{"SCIP-Jack", false, c.solveWithSCIPJack})
	}
	if c.highs {
		var peer *highs
		if peer, err = startHiGHS(ctx); err != nil {
			return fmt.Errorf("starting HiGHS: %w", err)
		}
		defer func() { err = errors.Join(err, peer.close()) }()
		solvers = append(solvers, solver{"HiGHS", true, peer.solve})
	}
	if c.profile != "" {
		var file *os.File
		if file, err = os.Create(c.profile); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	// The garbage collector gets no core of its own either.
	runtime.GOMAXPROCS(c.threads)
	for _, t := range tables {
		err = errors.Join(err, t.run(ctx, solvers, c))
	}
	return err
}

// table is the problems of one CSV file that are to be run.
type table struct {
	name     string
	problems []testkit.Listed
}

func (c config) readTables() (tables []table, err error) {
	var listed int
	for name := range strings.SplitSeq(c.tables, ",") {
		path := name
		if _, err := os.Stat(name); filepath.Base(name) == name && (err != nil || filepath.Ext(name) == "") {
			name = strings.TrimSuffix(name, ".csv") + ".csv"
			var found bool
			if path, found = report.Shared(name, "instances/"+name); !found {
				continue
			}
		}
		problems, err := testkit.ListSuite(path)
		if err != nil {
			return nil, err
		}
		listed += len(problems)
		problems = slices.DeleteFunc(problems, func(l testkit.Listed) bool { return c.pattern != nil && !c.pattern.MatchString(l.Name) })
		if len(problems) > 0 {
			tables = append(tables, table{filepath.Base(path), problems})
		}
	}
	if listed > 0 && len(tables) == 0 {
		return nil, errors.New("no problem matches -run")
	}
	return tables, nil
}

// run goes on after a fault, so that one run shows them all.
func (t table) run(ctx context.Context, solvers []solver, c config) error {
	printHeader(t.name, solvers, c)
	var rows []row
	var faults []error
	for _, problem := range t.problems {
		k, err := problem.Load()
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", problem.Name, err))
			continue
		}
		r := row{Known: k, outcomes: make([]outcome, len(solvers))}
		// The solvers take each problem in turn, so that all meet the same load.
		for i, s := range solvers {
			if r.outcomes[i], err = s.solve(ctx, k, c.limit); err != nil {
				faults = append(faults, fmt.Errorf("%s: %s: %w", k.Name, s.name, err))
			}
			r.outcomes[i].dropLateProof(c.limit)
		}
		r.print(solvers)
		// A graph that stayed in memory would be garbage-collected on later problems' clocks.
		r.Instance = nil
		rows, faults = append(rows, r), append(faults, contradictions(k, solvers, r.outcomes))
	}
	printSummary(rows, solvers, c.limit)
	return errors.Join(faults...)
}
