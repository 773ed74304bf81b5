package qpu

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/dwave/embed"
)

// Placement is an embedding of one model in one working graph. It is stored as JSON.
type Placement struct {
	Solver   string `json:"solver"`
	GraphID  string `json:"graphID"`
	Emulated bool   `json:"emulated,omitempty"`
	// Model is the model's digest.
	Model  string       `json:"model"`
	Chains embed.Chains `json:"chains"`
	// Variables are the Request's. They let a release that would derive another model rebuild this
	// one. A bare QUBO has none, and neither has a placement of the first release.
	Variables [][3]int32 `json:"variables,omitempty"`
}

// suits reports whether the chains stand for the variables of a request's model, which may be nil.
func (p *Placement) suits(r Request) bool {
	if r.Model == nil || len(p.Chains) != r.Model.Variables() {
		return false
	}
	return len(p.Variables) > 0 && slices.Equal(p.Variables, r.Variables) || p.Model == r.Model.Digest()
}

// BestPlacement returns the first with the shortest chains, or nil if there are none.
func BestPlacement(placements []*Placement) *Placement {
	var best *Placement
	for _, p := range placements {
		if p != nil && (best == nil || embed.Better(p.Chains, best.Chains)) {
			best = p
		}
	}
	return best
}

func (p *Placement) equal(other *Placement) bool {
	return p.Solver == other.Solver && p.GraphID == other.GraphID && p.Model == other.Model &&
		slices.Equal(p.Variables, other.Variables) && slices.EqualFunc(p.Chains, other.Chains, slices.Equal)
}
