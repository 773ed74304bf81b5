package controllers

import (
	"cmp"
	"context"
	"errors"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// currentTask returns the task of the stage that a run is in. The handoff's existence ends the embed stage.
func (r *AnnealJobReconciler) currentTask(ctx context.Context, job *v1alpha1.AnnealJob) (run.Task, error) {
	task := run.NewTask(job)
	if !task.UsesQPU() {
		return task, nil
	}
	_, embedded, err := r.configMapMeta(ctx, job.Namespace, task.ID.Handoff())
	if !embedded {
		task = task.At(run.StageEmbed)
	}
	return task, err
}

// handOff ends the embed stage. It stores the best placement, or the failure that
// CPUs are to make up for, and the handoff's arrival in the cache brings the next pass.
func (r *AnnealJobReconciler) handOff(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger) (*verdict, error) {
	best, found, err := book.merge()
	if err != nil {
		return nil, err
	}
	handoff := run.Handoff{Placement: best.Placement}
	if !found {
		handoff.Failure = cmp.Or(book.failure(),
			&qpu.Failure{Reason: book.lossReason(), Message: "No shard gave an embedding; " + book.faults()})
		if !book.task.MayFallBack(handoff.Failure) {
			return failed(handoff.Failure.Reason, "%s", handoff.Failure.Message), nil
		}
	}
	stored, err := handoff.ConfigMap(book.task.ID)
	if err != nil {
		return nil, failed(v1alpha1.ReasonCreateRefused, "%v", err)
	}
	// The journal comes first, so that in the sample stage a missing one is known to be lost.
	if err := r.createUnowned(ctx, job, &corev1.ConfigMap{ObjectMeta: metav1.ObjectMeta{Name: book.task.ID.Journal()}}); err != nil {
		return nil, err
	}
	if err := r.create(ctx, job, stored); err != nil {
		return nil, err
	}
	shards := job.Status.Shards
	return newVerdict(v1alpha1.PhaseEmbedding, v1alpha1.ReasonEmbedding, "%d of %d shards have finished", shards.Finished, shards.Total), nil
}

// remote is what is known of a run's dealings with a QPU before its pod has reported.
type remote struct {
	handoff *run.Handoff
	journal qpu.Journal
	// journalVersion is the resourceVersion of the ConfigMap that was read.
	journalVersion string
}

// readRemote reads the handoff once, and the journal when it has changed or the Job is over.
func (r *AnnealJobReconciler) readRemote(ctx context.Context, book *ledger, over bool) error {
	known, id, read := &book.remote, book.task.ID, r.configMaps(book.task.Namespace)
	if known.handoff == nil {
		handoff, err := run.ReadHandoff(ctx, read, id)
		if errors.Is(err, run.ErrUnusable) {
			return failed(v1alpha1.ReasonInvalidInput, "%v", err)
		}
		if err != nil {
			return err
		}
		known.handoff = &handoff
	}

	meta, found, err := r.configMapMeta(ctx, book.task.Namespace, id.Journal())
	if err != nil || book.complete() || found && meta.ResourceVersion == known.journalVersion && !over {
		return err
	}
	stored, err := read(ctx, id.Journal())
	if err != nil && !apierrors.IsNotFound(err) {
		return err
	}
	var journal run.Journal
	if err == nil {
		journal, err = run.ReadJournal(stored, id)
	}
	if err != nil {
		return failed(v1alpha1.ReasonJournalLost, "To go on could pay for the same reads twice: %v; delete the AnnealJob to start again", err)
	}
	known.journal, known.journalVersion = journal.QPU, stored.ResourceVersion
	return nil
}

// show adds what the pod's own result has not said, so that a waiting or failed run names its solver and problems too.
func (known *remote) show(solution *v1alpha1.Solution) {
	if known.handoff == nil || known.handoff.Placement == nil {
		return
	}
	placement := known.handoff.Placement
	if solution.QPU == nil {
		solution.QPU = &v1alpha1.QPUStatus{Solver: placement.Solver, GraphID: placement.GraphID, Emulated: placement.Emulated}
		solution.Embedding = &v1alpha1.EmbeddingStatus{Qubits: int32(placement.Chains.Qubits()), MaxChain: int32(placement.Chains.MaxChain())}
	}
	if ids := known.journal.IDs(); len(ids) > len(solution.QPU.ProblemIDs) {
		solution.QPU.ProblemIDs = ids
	}
}
