package controllers

import (
	"context"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// showProgress puts the figures of the best answer so far in a status. The tree waits for the end, to keep these writes small.
func showProgress(status *v1alpha1.AnnealJobStatus, book *ledger) error {
	answer, found, err := book.merge()
	if found {
		status.Solution = answer.Solution
		status.Tree, status.Display = nil, display(&answer.Solution)
	}
	return err
}

// conclude ends a run with the best that its shards found, even if some of them failed.
func (r *AnnealJobReconciler) conclude(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger) (*verdict, error) {
	answer, found, err := book.merge()
	if err != nil {
		return nil, err
	}
	status := &job.Status
	// A checkpoint's tree came from CPUs, so it is no answer where a QPU has failed without a fallback.
	if failure := book.failure(); !found || failure != nil {
		clearAnswer(status)
		if failure != nil {
			return failed(failure.Reason, "%s", failure.Message), nil
		}
		return failed(book.lossReason(), "No shard gave a result; %s", book.faults()), nil
	}
	if err := r.publish(ctx, job, answer); err != nil {
		return nil, err
	}
	if !book.complete() {
		return newVerdict(v1alpha1.PhaseSolved, v1alpha1.ReasonShardsLost, "%s, but only %d of %d shards finished; %s",
			summary(status), status.Shards.Finished, status.Shards.Total, book.faults()), nil
	}
	if status.QPU != nil && status.QPU.Fallback != nil {
		cause := status.QPU.Fallback
		return newVerdict(v1alpha1.PhaseSolved, v1alpha1.ReasonFellBack, "%s, on CPUs in place of the QPU (%s): %s",
			summary(status), cause.Reason, cause.Message), nil
	}
	return newVerdict(v1alpha1.PhaseSolved, v1alpha1.ReasonSolved, "%s", summary(status)), nil
}

// clearAnswer takes the figures of checkpoints out of a failed run's status.
func clearAnswer(status *v1alpha1.AnnealJobStatus) {
	status.Solution, status.Display = v1alpha1.Solution{QUBO: status.QUBO}, v1alpha1.Display{}
}

// publish puts an answer in the status, and its bulk in a ConfigMap if it would not fit.
func (r *AnnealJobReconciler) publish(ctx context.Context, job *v1alpha1.AnnealJob, answer run.Answer) error {
	large := run.NewStoredResult(answer)
	fits, err := large.FitsStatus()
	if err != nil {
		return err
	}
	status := &job.Status
	status.Solution, status.Sample, status.Display = answer.Solution, answer.Sample, display(&answer.Solution)
	if fits {
		return nil
	}

	status.Tree, status.Sample = nil, nil
	result, err := large.ConfigMap(idOf(job))
	if err != nil {
		return failed(v1alpha1.ReasonCreateRefused, "The answer cannot be stored: %v", err)
	}
	if err := r.create(ctx, job, result); err != nil {
		return err
	}
	status.ResultRef = &v1alpha1.ConfigMapKeyRef{Name: result.Name, Key: run.ResultKey}
	return nil
}

func summary(status *v1alpha1.AnnealJobStatus) string {
	text := "Found a tree of cost " + status.Display.Cost
	switch {
	case status.Cost == nil:
		text = "Found a sample of energy " + status.Display.Energy
	case status.Optimal:
		text += ", proven optimal"
	}
	if status.QPU != nil && status.QPU.Emulated && status.QPU.Fallback == nil {
		text += " (emulated QPU)"
	}
	return text
}
