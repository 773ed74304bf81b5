package main

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/network/mip"
	"github.com/steiner-operator/steiner/internal/testkit"
)

const highsVersion = "1.15.3"

//go:embed highs.cjs
var highsScript string

// highs is a node process that solves one LP file after another.
type highs struct {
	process  *exec.Cmd
	requests io.WriteCloser
	answers  *json.Decoder
}

// startHiGHS returns a solver that is compiled and has run once.
func startHiGHS(ctx context.Context) (*highs, error) {
	module, err := installHiGHS(ctx)
	if err != nil {
		return nil, err
	}
	// These flags have V8 optimise all the WebAssembly at start-up. By default it would do so
	// during the first solves, on HiGHS's clock.
	h := &highs{process: exec.CommandContext(ctx, "node", "--no-liftoff", "--no-wasm-lazy-compilation", "--eval", highsScript, module)}
	h.process.Stderr = os.Stderr
	if h.requests, err = h.process.StdinPipe(); err != nil {
		return nil, err
	}
	stdout, err := h.process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	h.answers = json.NewDecoder(stdout)
	if err := h.process.Start(); err != nil {
		return nil, err
	}
	if _, err := h.solve(ctx, testkit.Known{Instance: testkit.Sparse(1, 30, 90, 10, 5)}, time.Second); err != nil {
		return nil, errors.Join(err, h.close())
	}
	return h, nil
}

// installHiGHS returns the folder of the package, which it installs if it is not cached.
func installHiGHS(ctx context.Context) (string, error) {
	cache := os.Getenv("STEINER_TOOL_CACHE")
	if cache == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		cache = filepath.Join(cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join(home, ".cache")), "steiner-operator")
	}
	module, err := filepath.Abs(filepath.Join(cache, "highs-"+highsVersion))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(module); err == nil {
		return module, nil
	}

	fmt.Fprintf(os.Stderr, "Installing highs@%s from npm (once; it is then cached)\n", highsVersion)
	if err := os.MkdirAll(cache, 0o755); err != nil {
		return "", err
	}
	scratch, err := os.MkdirTemp(cache, "npm-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	npm := exec.CommandContext(ctx, "npm", "install", "--prefix", scratch, "--no-save", "--ignore-scripts", "--no-audit", "--no-fund", "highs@"+highsVersion)
	npm.Stdout, npm.Stderr = os.Stderr, os.Stderr
	if err := npm.Run(); err != nil {
		return "", fmt.Errorf("npm install: %w", err)
	}
	// The package has no dependencies, and the rename keeps half an installation out of the cache.
	return module, os.Rename(filepath.Join(scratch, "node_modules", "highs"), module)
}

func (h *highs) close() error { return errors.Join(h.requests.Close(), h.process.Wait()) }

func (h *highs) solve(_ context.Context, k testkit.Known, limit time.Duration) (outcome, error) {
	file, err := os.CreateTemp("", "steiner-*.lp")
	if err != nil {
		return outcome{}, err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(export(file, k.Instance), file.Close()); err != nil {
		return outcome{}, err
	}
	if err := json.NewEncoder(h.requests).Encode(map[string]any{"path": file.Name(), "seconds": limit.Seconds()}); err != nil {
		return outcome{}, fmt.Errorf("asking HiGHS: %w", err)
	}
	var answer struct {
		Incumbents []struct{ Cost, Seconds float64 }
		// Bound stays zero if there is none. The suite has no negative cost.
		Bound   float64
		Proved  bool
		Seconds float64
	}
	if err := h.answers.Decode(&answer); err != nil {
		return outcome{}, fmt.Errorf("reading HiGHS's answer: %w", err)
	}

	unit := math.Pow10(k.Instance.Scale)
	o := outcome{bound: roundUp(answer.Bound * unit), proved: answer.Proved, elapsed: duration(answer.Seconds)}
	for _, incumbent := range answer.Incumbents {
		o.improve(int64(math.Round(incumbent.Cost*unit)), duration(incumbent.Seconds), k.Best, limit)
	}
	if o.proved {
		o.bound = o.cost
	}
	return o, nil
}

func export(w io.Writer, in *graph.Instance) error {
	model, err := mip.New(in)
	if err != nil {
		return err
	}
	return model.WriteLP(w)
}
