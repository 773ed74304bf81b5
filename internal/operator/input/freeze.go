package controllers

import (
	"context"
	"errors"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graphio"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/qubo"
)

// freeze stores a run's input, so that nothing the user edits later can reach its pods.
func (c cluster) freeze(ctx context.Context, job *v1alpha1.AnnealJob, frozen []byte) error {
	for _, part := range run.InputConfigMaps(idOf(job), frozen) {
		if _, found, err := c.configMapMeta(ctx, job.Namespace, part.Name); err != nil {
			return err
		} else if found {
			continue
		}
		if err := c.create(ctx, job, part); err != nil {
			return err
		}
	}
	return nil
}

// ensureInput returns nil once the frozen input is in the cache. A QUBO is
// frozen here, and an instance by its SteinerProblem.
func (r *AnnealJobReconciler) ensureInput(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger) error {
	name := book.task.ID.Input(0)
	if _, found, err := r.configMapMeta(ctx, job.Namespace, name); found || err != nil {
		return err
	}
	if job.Spec.QUBO == nil {
		if owningProblem(job) == "" {
			return failed(v1alpha1.ReasonInvalidInput, "spec.instance is for the AnnealJobs that SteinerProblems own; set spec.qubo")
		}
		return starting()
	}

	model, warnings, err := r.readModel(ctx, job.Namespace, job.Spec.QUBO)
	if err != nil {
		return err
	}
	frozen, err := model.MarshalBinary()
	if err != nil {
		return fmt.Errorf("freezing the model: %w", err)
	}
	if err := run.CheckInputSize(frozen); err != nil {
		return failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}
	if err := r.freeze(ctx, job, frozen); err != nil {
		return err
	}
	job.Status.QUBO, job.Status.Warnings = manifest.ModelStatus(model), boundWarnings(warnings)
	return starting()
}

func (r *AnnealJobReconciler) readModel(ctx context.Context, namespace string, source *v1alpha1.QUBOSource) (*qubo.Model, []string, error) {
	if source.ConfigMapRef == nil {
		model, warnings, err := manifest.Model(source.Terms)
		if err != nil {
			return nil, nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
		}
		return model, warnings, nil
	}
	stored, err := r.readFile(ctx, namespace, source.ConfigMapRef, limits.MaxClusterQUBOBytes)
	if err != nil {
		return nil, nil, err
	}
	data, err := graphio.Unpack(stored.name, stored.data, limits.MaxClusterQUBOBytes)
	if err != nil {
		return nil, nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}
	model, warnings, err := qubo.Read(stored.name, data)
	if err != nil {
		return nil, nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}
	return model, warnings, nil
}

// open loads the frozen input into a ledger, if it is not there yet. It takes the lane for a large run.
func (r *AnnealJobReconciler) open(ctx context.Context, book *ledger) error {
	if book.workload != nil {
		return enterLaneFor(ctx, int64(book.bytes()))
	}
	frozen, parts, err := run.ReadInput(ctx, r.configMaps(book.task.Namespace), book.task.ID)
	if err == nil {
		book.inputBytes = run.InputMemory(book.task.Kind, frozen)
		err = enterLaneFor(ctx, int64(book.inputBytes))
	}
	if err == nil {
		book.workload, err = run.Open(book.task, frozen)
	}
	switch {
	case errors.Is(err, run.ErrUnusable):
		return failed(v1alpha1.ReasonInvalidInput, "%v", err)
	case apierrors.IsNotFound(err):
		return pending(v1alpha1.ReasonConfigMapNotFound, "%v; delete the AnnealJob to start again", err).retried()
	case err != nil:
		return err
	}
	book.task.Digest, book.inputParts = book.workload.Digest(), parts
	return nil
}
