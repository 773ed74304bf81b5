package worker

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// cancelTimeout fits within a pod's default grace period.
const cancelTimeout = 15 * time.Second

var (
	errSealed    = errors.New("the run is over, so nothing more is submitted")
	errOvertaken = errors.New("another pod has written the journal, and submits in place of this one")
)

// journal is a pod's hold on its run's record of submissions.
type journal struct {
	*store
	writer string
	// text is what the ConfigMap held when this pod last read or wrote it.
	text string
	// fault is why a commit failed, if one has.
	fault error
}

// openJournal returns a hold on the journal, and what is in it.
func openJournal(ctx context.Context, s *store) (*journal, qpu.Journal, error) {
	stored, err := s.get(ctx, s.task.ID.Journal())
	if err != nil {
		return nil, qpu.Journal{}, err
	}
	if run.IsSealed(stored) {
		return nil, qpu.Journal{}, errSealed
	}
	record, err := run.ReadJournal(stored, s.task.ID)
	return &journal{store: s, writer: rand.Text(), text: stored.Data[run.JournalKey]}, record.QPU, err
}

// commit returns nil once entries are stored. It fails if the journal has been
// sealed or written by another pod, so of two twins only one goes on to submit.
func (j *journal) commit(ctx context.Context, entries qpu.Journal) error {
	record := run.NewJournal(j.task.ID)
	record.Writer, record.QPU = j.writer, entries
	encoded, err := json.Marshal(record)
	if err != nil {
		return fmt.Errorf("encoding the journal: %w", err)
	}
	text, name := string(encoded), j.task.ID.Journal()

	var refusal error
	err = j.retry(ctx, "writing ConfigMap "+name, func(ctx context.Context) error {
		current, err := j.configMaps.Get(ctx, name, metav1.GetOptions{})
		switch {
		case apierrors.IsNotFound(err), err == nil && run.IsSealed(current):
			// Unlike a report, a journal is never restored.
			refusal, err = errSealed, nil
		case err != nil:
		case current.Data[run.JournalKey] == text:
			// An earlier attempt arrived, and only its reply was lost.
		case current.Data[run.JournalKey] != j.text:
			refusal = errOvertaken
		default:
			current.Data = map[string]string{run.JournalKey: text}
			_, err = j.configMaps.Update(ctx, current, metav1.UpdateOptions{})
		}
		return err
	})
	if err := errors.Join(err, refusal); err != nil {
		j.fault = err
		return err
	}
	j.text = text
	return nil
}

// cancelIfSealed cancels what is pending if the pod is stopping because its run is
// over. The Secret may have gone with the run, and this pod still has the token.
// It makes one attempt: what is left undone falls to the cancel Job.
func (j *journal) cancelIfSealed(ctx context.Context, client *sapi.Client) {
	ctx, stop := context.WithTimeout(ctx, cancelTimeout)
	defer stop()
	if err := j.tryCancel(ctx, client); err != nil {
		j.log.InfoContext(ctx, "Leaving any cancellation to the operator", "cause", err)
	}
}

func (j *journal) tryCancel(ctx context.Context, client *sapi.Client) error {
	stored, err := j.configMaps.Get(ctx, j.task.ID.Journal(), metav1.GetOptions{})
	if err != nil || !run.IsSealed(stored) {
		return err
	}
	record, err := run.ReadJournal(stored, j.task.ID)
	if err != nil || !record.NeedsCancelling() {
		return err
	}
	if err := cancel(ctx, client, record, j.log); err != nil {
		return err
	}
	record.Cancelled = true
	encoded, err := json.Marshal(record)
	if err != nil {
		return fmt.Errorf("encoding the journal: %w", err)
	}
	stored.Data[run.JournalKey] = string(encoded)
	_, err = j.configMaps.Update(ctx, stored, metav1.UpdateOptions{})
	return err
}
