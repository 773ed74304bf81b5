package run

import (
	"encoding/json"
	"fmt"

	corev1 "k8s.io/api/core/v1"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
)

// JournalKey is the key of a journal in its ConfigMap's data. The value is JSON, so that
// people can read off what a run has spent. It is absent until the first commit.
const JournalKey = "journal.json"

// Journal is the stored record of what a run has sent to a QPU.
type Journal struct {
	Version int `json:"version"`
	ID      ID  `json:"id"`
	// Writer is unique to the process that wrote last, so that twins never write the same text.
	Writer string      `json:"writer,omitempty"`
	QPU    qpu.Journal `json:"qpu"`
	// Cancelled says that whatever was pending has been cancelled.
	Cancelled bool `json:"cancelled,omitempty"`
}

// NewJournal returns a run's journal with nothing in it.
func NewJournal(id ID) Journal { return Journal{Version: formatVersion, ID: id} }

// ReadJournal reads a run's journal from its ConfigMap.
func ReadJournal(source *corev1.ConfigMap, id ID) (Journal, error) {
	text, found := source.Data[JournalKey]
	if !found {
		return NewJournal(id), nil
	}
	journal, err := ParseJournal(text)
	if err == nil && journal.ID != id {
		return Journal{}, fmt.Errorf("%w journal: it is for run %.63q", ErrUnusable, journal.ID)
	}
	return journal, err
}

// ParseJournal reads a journal's JSON.
func ParseJournal(text string) (Journal, error) {
	var journal Journal
	if err := json.Unmarshal([]byte(text), &journal); err != nil {
		return Journal{}, fmt.Errorf("%w journal: %w", ErrUnusable, err)
	}
	return journal, checkVersion("journal", journal.Version)
}

// NeedsCancelling reports whether the service may still spend time on the run.
func (j Journal) NeedsCancelling() bool { return !j.Cancelled && len(j.QPU.Pending()) > 0 }

// PendingOnly returns no more of the journal than cancelling needs, which fits a container's argument.
func (j Journal) PendingOnly() Journal {
	short := NewJournal(j.ID)
	for _, sent := range j.QPU.Submissions {
		if sent.Outcome == "" {
			short.QPU.Submissions = append(short.QPU.Submissions, sent)
		}
	}
	return short
}

// IsSealed reports whether the controller has closed a journal's ConfigMap to new submissions.
func IsSealed(stored *corev1.ConfigMap) bool { return stored.Labels[LabelSealed] != "" }
