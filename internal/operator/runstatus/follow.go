package runstatus

import (
	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/verdict"
)

// Follow copies an AnnealJob's progress and verified answer to its problem's status.
func Follow(problem *v1alpha1.SteinerProblem, job *v1alpha1.AnnealJob) *verdict.Verdict {
	status := &problem.Status
	conditions, warnings, model := status.Conditions, status.Warnings, status.QUBO
	status.RunStatus, status.Solution = job.Status.RunStatus, job.Status.Solution
	status.Conditions, status.Warnings = conditions, warnings
	if status.QUBO == nil {
		status.QUBO = model
	}
	if job.Status.Phase == "" {
		Begin(&status.RunStatus, job)
	}
	// A verdict on an earlier spec must not pass for one on this generation.
	if !verdict.Ended(job.Status.Phase) && (job.Status.ObservedGeneration != job.Generation || job.Spec.Suspend != problem.Spec.Suspend) {
		return verdict.Starting()
	}
	return verdict.Of(&job.Status.RunStatus)
}
