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
	return p.Solver == other.Solver && p.GraphID == other.GraphID && slices.EqualFunc(p.Chains, other.Chains, slices.Equal)
}
