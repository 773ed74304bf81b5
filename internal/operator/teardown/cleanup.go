package controllers

import (
	"context"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// cleanUp stops the shards that an ended run no longer needs, and deletes its
// identity, reports and input. The first part of the input goes last, so its
// absence from the cache says, at no cost, that nothing is left to do.
// A finished Job is left to its time to live, for the sake of its logs.
func (r *AnnealJobReconciler) cleanUp(ctx context.Context, job *v1alpha1.AnnealJob) error {
	task := run.NewTask(job)
	marker, found, err := r.configMapMeta(ctx, job.Namespace, task.ID.Input(0))
	if !found {
		return err
	}
	if found, err = get(ctx, r.live, job.Namespace, marker.Name, marker); !found {
		return err
	}
	for _, stage := range task.Stages() {
		if quiet, err := r.stopWorkers(ctx, job, stage); !quiet {
			return err
		}
	}

	for _, object := range slices.Backward(newIdentity(task, 0)) {
		if err := r.remove(ctx, object); err != nil {
			return err
		}
	}
	names := append(task.Reports(), task.ID.Handoff())
	for part := limits.MaxInputParts - 1; part >= 0; part-- {
		names = append(names, task.ID.Input(part))
	}
	for _, name := range names {
		meta, found, err := r.configMapMeta(ctx, job.Namespace, name)
		if found {
			err = r.remove(ctx, meta)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// stopWorkers reports whether the Job has finished or gone. If not, the Job's next change brings another pass.
func (r *AnnealJobReconciler) stopWorkers(ctx context.Context, job *v1alpha1.AnnealJob, task run.Task) (bool, error) {
	workers, err := r.findWorkers(ctx, job, task)
	if workers == nil || hasFinished(workers) {
		return err == nil, err
	}
	shards := job.Status.Shards
	// Pods that have all reported are about to exit by themselves.
	exiting := ended(job.Status.Phase) && shards != nil && shards.Finished == shards.Total && !isSuspended(workers)
	if exiting || !workers.DeletionTimestamp.IsZero() {
		return false, nil
	}
	// In the foreground, the Job outlasts its pods, which keep their identity until they have stopped.
	return false, r.removeWith(ctx, workers, metav1.DeletePropagationForeground)
}
