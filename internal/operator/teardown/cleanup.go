package teardown

import (
	"context"
	"slices"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/children"
	"github.com/steiner-operator/steiner/internal/operator/jobs"
	"github.com/steiner-operator/steiner/internal/operator/kube"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// CleanUp stops the shards that an ended run no longer needs, and deletes its
// identity, reports and input. The first part of the input goes last, so its
// absence from the cache says, at no cost, that nothing is left to do.
// A finished Job is left to its time to live, for the sake of its logs.
func CleanUp(ctx context.Context, api kube.Client, job *v1alpha1.AnnealJob) error {
	task := run.NewTask(job)
	marker, found, err := api.ConfigMapMeta(ctx, job.Namespace, task.ID.Input(0))
	if !found {
		return err
	}
	if found, err = kube.Get(ctx, api.Live, job.Namespace, marker.Name, marker); !found {
		return err
	}
	for _, stage := range task.Stages() {
		if quiet, err := jobs.Stop(ctx, api, job, stage); !quiet {
			return err
		}
	}

	for _, object := range slices.Backward(children.NewIdentity(task, 0)) {
		if err := api.Remove(ctx, object); err != nil {
			return err
		}
	}
	names := append(task.Reports(), task.ID.Handoff())
	for part := limits.MaxInputParts - 1; part >= 0; part-- {
		names = append(names, task.ID.Input(part))
	}
	for _, name := range names {
		meta, found, err := api.ConfigMapMeta(ctx, job.Namespace, name)
		if found {
			err = api.Remove(ctx, meta)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
