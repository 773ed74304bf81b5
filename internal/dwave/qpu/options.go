package qpu

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/qubo"
)

// Options are the user's choices. A zero value means the default.
type Options struct {
	// Solver selects a solver, in any of Ocean's forms.
	Solver        string        `json:"solver,omitempty"`
	AnnealingTime time.Duration `json:"annealingTime,omitempty"`
	// ChainStrength is in the units of the model's energies.
	ChainStrength float64 `json:"chainStrength,omitempty"`
	// Gauges is the number of random spin reversals that the reads are divided among.
	Gauges        int           `json:"gauges,omitempty"`
	MaxAccessTime time.Duration `json:"maxAccessTime,omitempty"`
	// Fallback is for the Policy: it lets CPUs answer after a Failure.
	Fallback bool `json:"fallback,omitempty"`
}

// Validate returns an error if some option is out of range.
func (o Options) Validate() error {
	switch {
	case o.AnnealingTime < 0 || o.MaxAccessTime < 0:
		return errors.New("the annealing time and the access time must be positive")
	case !(o.ChainStrength >= 0) || math.IsInf(o.ChainStrength, 0):
		return errors.New("the chain strength must be a positive number")
	case o.Gauges < 0 || o.Gauges > limits.MaxGauges:
		return fmt.Errorf("there are %d gauges; there may be up to %d", o.Gauges, limits.MaxGauges)
	}
	return nil
}

// Request is a model to sample, and how.
type Request struct {
	Options
	Model *qubo.Model
	// Variables, unless it is nil, says what each of the model's variables stands for.
	Variables [][3]int32
	Reads     int
	// Seed chooses the gauges. With Stream, it also chooses the embedding.
	Seed, Stream uint64
	Threads      int
	// EmbeddingTime, unless it is zero, bounds the search for an embedding.
	EmbeddingTime time.Duration
}

// readsByGauge divides the reads as evenly as they go.
func (r Request) readsByGauge() []int {
	shares := make([]int, min(max(r.Gauges, 1), r.Reads))
	for gauge := range shares {
		shares[gauge] = (r.Reads + len(shares) - 1 - gauge) / len(shares)
	}
	return shares
}
