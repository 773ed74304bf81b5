package qpu

import (
	"context"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
)

// Journal is what a run has sent, or was about to send. It is stored as JSON, so fields are added
// and never changed. It holds no answers: the service keeps those, and gives them out for free.
type Journal struct {
	// Placements has more than one entry only if the working graph or the release changed during the run.
	Placements  []*Placement `json:"placements,omitempty"`
	Submissions []Submission `json:"submissions,omitempty"`
}

// Submission is one problem.
type Submission struct {
	// Label is unique, so the problem can be found if its ID never arrived.
	Label string `json:"label"`
	// Placement is an index into the journal's placements.
	Placement int `json:"placement"`
	Gauge     int `json:"gauge"`
	Reads     int `json:"reads"`
	// Sent is when sending began.
	Sent time.Time `json:"sent"`
	ID   string    `json:"id,omitempty"`
	// Outcome is empty while the problem may still run.
	Outcome Outcome `json:"outcome,omitempty"`
}

// Outcome is how a submission ended.
type Outcome string

// The outcomes.
const (
	// Answered means that the problem ran, and was billed.
	Answered Outcome = "Answered"
	// Void means that it never ran, so its reads may be sent again.
	Void Outcome = "Void"
)

// Pending returns the labels of the problems that may still run.
func (j Journal) Pending() []string {
	var labels []string
	for _, s := range j.Submissions {
		if s.Outcome == "" {
			labels = append(labels, s.Label)
		}
	}
	return labels
}

// IDs returns the service's ids of the problems that it is known to have accepted.
func (j Journal) IDs() []string {
	var ids []string
	for _, s := range j.Submissions {
		if s.ID != "" {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

// placementOf returns nil if the journal is damaged.
func (j Journal) placementOf(sent *Submission) *Placement {
	if sent.Placement < 0 || sent.Placement >= len(j.Placements) {
		return nil
	}
	return j.Placements[sent.Placement]
}

func (j Journal) clone() Journal {
	return Journal{Placements: slices.Clone(j.Placements), Submissions: slices.Clone(j.Submissions)}
}

// Cancel withdraws the journal's pending problems. An error is a *Failure, unless ctx has ended.
func Cancel(ctx context.Context, client *sapi.Client, journal Journal) error {
	var ids []string
	for _, s := range journal.Submissions {
		switch {
		case s.Outcome != "":
		case s.ID != "":
			ids = append(ids, s.ID)
		default:
			found, err := client.FindByLabel(ctx, s.Label)
			if err != nil {
				return classify(ctx, err)
			}
			for _, status := range found {
				ids = append(ids, status.ID)
			}
		}
	}
	if len(ids) == 0 {
		return nil
	}
	if err := client.Cancel(ctx, ids); err != nil {
		return classify(ctx, err)
	}
	return nil
}
