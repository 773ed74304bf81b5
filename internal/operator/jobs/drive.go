package controllers

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

const (
	// labelQueue hands a Job to Kueue.
	labelQueue = "kueue.x-k8s.io/queue-name"
	// annotationSuspended marks a suspension as the user's, so that no one else's is ever lifted.
	annotationSuspended = "steiner-operator.io/suspended"
	// annotationScheduling is a hash of the scheduling that a Job was made from. A batch queue edits the Job's own copy.
	annotationScheduling = "steiner-operator.io/scheduling"
	// annotationImage is a hash of the image and its pull settings, likewise.
	annotationImage = "steiner-operator.io/image"
)

// findWorkers returns the Job that runs a stage's shards, or nil if there is none.
func (r *AnnealJobReconciler) findWorkers(ctx context.Context, job *v1alpha1.AnnealJob, task run.Task) (*batchv1.Job, error) {
	workers := &batchv1.Job{}
	found, err := get(ctx, r, job.Namespace, task.Job(), workers)
	if !found && err == nil {
		// One read is cheaper than the refused creations that a stale cache would cause.
		found, err = get(ctx, r.live, job.Namespace, task.Job(), workers)
	}
	if !found || !metav1.IsControlledBy(workers, job) {
		return nil, err
	}
	return workers, nil
}

// driveWorkers creates the Job if it is missing, replaces it if the scheduling has changed, and passes
// suspend on to it. Nothing else of a Job is ever changed: a batch queue edits the Jobs that it admits.
func (r *AnnealJobReconciler) driveWorkers(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger, workers *batchv1.Job) (*batchv1.Job, error) {
	// Kueue owns the suspend field of its Jobs, so a suspended run leaves the queue instead.
	if job.Spec.Suspend && (job.Spec.Scheduling.QueueName != "" || workers != nil && queueOf(workers) != "") {
		if workers == nil {
			return nil, nil
		}
		return nil, r.remove(ctx, workers)
	}
	if workers == nil {
		return r.createWorkers(ctx, job, book)
	}
	if isOutdated(workers, job) {
		return nil, r.retire(ctx, workers)
	}
	if err := r.ensureReports(ctx, job, book, r.live); err != nil {
		return nil, err
	}
	if job.Spec.Suspend == metav1.HasAnnotation(workers.ObjectMeta, annotationSuspended) {
		return workers, nil
	}
	patch := client.MergeFrom(workers.DeepCopy())
	setSuspended(workers, job.Spec.Suspend)
	if err := r.Patch(ctx, workers, patch); client.IgnoreNotFound(err) != nil {
		return nil, fmt.Errorf("setting suspend on Job %s: %w", workers.Name, err)
	}
	return workers, nil
}

// retire deletes a Job so that a later pass creates another. In the
// foreground, its pods have saved their checkpoints before their successors start.
func (r *AnnealJobReconciler) retire(ctx context.Context, workers *batchv1.Job) error {
	if !workers.DeletionTimestamp.IsZero() {
		return nil
	}
	return r.removeWith(ctx, workers, metav1.DeletePropagationForeground)
}

// createWorkers creates the Job last, so that its pods find all they need. If
// an earlier Job was deleted, the pods of its finished shards exit at once.
func (r *AnnealJobReconciler) createWorkers(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger) (*batchv1.Job, error) {
	if err := r.config.Caps.checkSolver(job.Spec.Solver); err != nil {
		return nil, err
	}
	if err := r.open(ctx, book); err != nil {
		return nil, err
	}
	workers, err := newWorkers(job, book.task, r.config, book.workload.Memory())
	if err != nil {
		return nil, err
	}
	if err := r.ensureReports(ctx, job, book, r); err != nil {
		return nil, err
	}
	for _, object := range newIdentity(book.task, book.inputParts) {
		if err := r.create(ctx, job, object); err != nil {
			return nil, err
		}
	}
	err = r.create(ctx, job, workers)
	if refusal, ok := errors.AsType[*verdict](err); ok && book.hasWork() {
		// A slip in new scheduling must not end the run.
		refusal.phase = v1alpha1.PhasePending
	}
	return workers, err
}

// ensureReports creates each shard's empty ConfigMap, since RBAC cannot limit
// what a worker would create. confirm is asked about those that the cache lacks.
func (r *AnnealJobReconciler) ensureReports(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger, confirm client.Reader) error {
	for shard := range book.shards {
		name := book.task.Report(shard)
		meta, found, err := r.configMapMeta(ctx, job.Namespace, name)
		if !found && err == nil {
			found, err = get(ctx, confirm, job.Namespace, name, meta)
		}
		if !found && err == nil {
			err = r.create(ctx, job, &corev1.ConfigMap{ObjectMeta: metav1.ObjectMeta{Name: name}})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func setSuspended(workers *batchv1.Job, suspend bool) {
	workers.Spec.Suspend = new(suspend || queueOf(workers) != "")
	if suspend {
		metav1.SetMetaDataAnnotation(&workers.ObjectMeta, annotationSuspended, "true")
	} else {
		delete(workers.Annotations, annotationSuspended)
	}
}

// isOutdated reports whether a Job was made from other scheduling than its run's.
func isOutdated(workers *batchv1.Job, job *v1alpha1.AnnealJob) bool {
	hash, found := workers.Annotations[annotationScheduling]
	return found && hash != hashOf(job.Spec.Scheduling)
}

func hashOf[Settings v1alpha1.Scheduling | Image](settings Settings) string {
	text, _ := json.Marshal(settings) // Neither type can fail.
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:16])
}

func queueOf(workers *batchv1.Job) string { return workers.Labels[labelQueue] }

func isSuspended(workers *batchv1.Job) bool {
	return workers.Spec.Suspend != nil && *workers.Spec.Suspend
}

func hasReadyPods(workers *batchv1.Job) bool {
	return workers.Status.Ready != nil && *workers.Status.Ready > 0
}

// hasFinished reports whether a Job has ended, and all its pods with it.
func hasFinished(workers *batchv1.Job) bool {
	return hasCondition(workers, batchv1.JobComplete) || hasCondition(workers, batchv1.JobFailed)
}

func hasCondition(workers *batchv1.Job, kind batchv1.JobConditionType) bool {
	return slices.ContainsFunc(workers.Status.Conditions, func(condition batchv1.JobCondition) bool {
		return condition.Type == kind && condition.Status == corev1.ConditionTrue
	})
}
