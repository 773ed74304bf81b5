package controllers

import (
	"context"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// SteinerProblemReconciler keeps one AnnealJob for a problem's current inputs, and shows its progress and answer.
type SteinerProblemReconciler struct {
	cluster
	metrics *metrics
}

// +kubebuilder:rbac:groups=steiner-operator.io,resources=steinerproblems,verbs=get;list;watch
// +kubebuilder:rbac:groups=steiner-operator.io,resources=steinerproblems/status,verbs=patch
// +kubebuilder:rbac:groups=steiner-operator.io,resources=steinerproblems/finalizers,verbs=update
// +kubebuilder:rbac:groups=steiner-operator.io,resources=annealjobs,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

func (r *SteinerProblemReconciler) setup(ctx context.Context, manager ctrl.Manager, large *lane) error {
	indexes := manager.GetFieldIndexer()
	return errors.Join(
		indexes.IndexField(ctx, &v1alpha1.SteinerProblem{}, byConfigMap, indexer(func(problem *v1alpha1.SteinerProblem) []string {
			return configMapKeys(problem.Spec.Graph.ConfigMapRef)
		})),
		indexes.IndexField(ctx, &v1alpha1.AnnealJob{}, byProblem, func(job client.Object) []string {
			return []string{owningProblem(job)}
		}),
		ctrl.NewControllerManagedBy(manager).
			For(&v1alpha1.SteinerProblem{}).
			Owns(&v1alpha1.AnnealJob{}).
			WatchesMetadata(&corev1.ConfigMap{}, r.enqueueReferrers(&v1alpha1.SteinerProblemList{})).
			WithOptions(controller.Options{MaxConcurrentReconciles: concurrentReconciles}).
			Complete(large.share(r)),
	)
}

// Reconcile makes one pass over a SteinerProblem.
func (r *SteinerProblemReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	problem := &v1alpha1.SteinerProblem{}
	if found, err := get(ctx, r, request.Namespace, request.Name, problem); !found || !problem.DeletionTimestamp.IsZero() {
		return ctrl.Result{}, err
	}
	before := problem.Status.DeepCopy()

	v, retry := settle(r.advance(ctx, problem))
	if v == nil {
		return ctrl.Result{}, retry
	}
	v.applyTo(&problem.Status.RunStatus, problem.Generation)
	if err := r.tendAnnealJobs(ctx, problem); err != nil {
		return ctrl.Result{}, err
	}
	written, err := r.writeStatus(ctx, problem, before, &problem.Status)
	if written {
		r.announce(ctx, problem, &before.RunStatus, &problem.Status.RunStatus)
	}
	// A run is counted by its AnnealJob's controller.
	if written && ended(v.phase) && problem.Status.AnnealJob == "" && *v != *verdictOf(&before.RunStatus) {
		r.metrics.observe(&problem.Status.RunStatus, &problem.Status.Solution)
	}
	return ctrl.Result{}, errors.Join(retry, err)
}

// advance brings the status up to date. The graph is read only if it may have changed or a run must be started.
func (r *SteinerProblemReconciler) advance(ctx context.Context, problem *v1alpha1.SteinerProblem) (*verdict, error) {
	status := &problem.Status
	unchanged, err := r.inputsUnchanged(ctx, problem)
	switch {
	case err != nil:
		return nil, err
	case !unchanged:
		return r.start(ctx, problem)
	case status.Phase == v1alpha1.PhaseSolved, ended(status.Phase) && status.AnnealJob == "":
		return verdictOf(&status.RunStatus), nil
	case status.AnnealJob == "":
		return r.start(ctx, problem)
	}

	job, usable, err := r.currentAnnealJob(ctx, problem)
	if err != nil {
		return nil, err
	}
	if usable && !ended(job.Status.Phase) {
		if _, usable, err = r.configMapMeta(ctx, job.Namespace, idOf(job).Input(0)); err != nil {
			return nil, err
		}
	}
	if !usable || isRescheduled(problem, job) {
		return r.start(ctx, problem)
	}
	return follow(problem, job), nil
}

// inputsUnchanged reports whether the status was made from the present spec and ConfigMap.
func (r *SteinerProblemReconciler) inputsUnchanged(ctx context.Context, problem *v1alpha1.SteinerProblem) (bool, error) {
	ref := problem.Spec.Graph.ConfigMapRef
	if current := problem.Status.ObservedGeneration == problem.Generation; !current || ref == nil {
		return current, nil
	}
	source, found, err := r.configMapMeta(ctx, problem.Namespace, ref.Name)
	if !found {
		// A run has its own copy of the graph, so deleting the ConfigMap takes nothing from it.
		return problem.Status.RunHash != "", err
	}
	return source.ResourceVersion == problem.Status.GraphVersion, nil
}

// start reads the problem, and sees to it that its run exists unless that has been solved already.
func (r *SteinerProblemReconciler) start(ctx context.Context, problem *v1alpha1.SteinerProblem) (*verdict, error) {
	status := &problem.Status
	previous := *status
	*status = v1alpha1.SteinerProblemStatus{RunStatus: v1alpha1.RunStatus{Conditions: previous.Conditions}}

	var source file
	if ref := problem.Spec.Graph.ConfigMapRef; ref != nil {
		var err error
		source, err = r.readFile(ctx, problem.Namespace, ref, limits.InCluster.UnpackedBytes)
		status.GraphVersion = source.version
		if err != nil {
			return nil, err
		}
	}
	p, err := newPlan(ctx, &problem.Spec, source)
	if err != nil {
		return nil, err
	}
	if p.hash == previous.RunHash && previous.Phase == v1alpha1.PhaseSolved {
		*status = previous
		status.GraphVersion, status.Warnings = source.version, p.warnings
		return verdictOf(&status.RunStatus), nil
	}
	status.RunHash, status.Warnings, status.QUBO = p.hash, p.warnings, p.model
	status.AnnealJob = run.ChildName(problem.Name, string(problem.UID), p.hash)
	return r.ensureAnnealJob(ctx, problem, p)
}

func (r *SteinerProblemReconciler) ensureAnnealJob(ctx context.Context, problem *v1alpha1.SteinerProblem, p *plan) (*verdict, error) {
	job, usable, err := r.currentAnnealJob(ctx, problem)
	if err != nil {
		return nil, err
	}
	if !usable {
		job = &v1alpha1.AnnealJob{ObjectMeta: metav1.ObjectMeta{Name: problem.Status.AnnealJob}, Spec: *p.spec.DeepCopy()}
		if err := r.create(ctx, problem, job); err != nil {
			return nil, err
		}
	}
	if !job.DeletionTimestamp.IsZero() {
		return starting(), nil
	}
	// The hash leaves out the scheduling, and the QUBO that this release derives.
	rescheduled := isRescheduled(problem, job)
	rederived := !equality.Semantic.DeepEqual(job.Spec.Instance, p.spec.Instance)
	if job.Status.Phase != v1alpha1.PhaseSolved && (rederived || rescheduled && ended(job.Status.Phase)) {
		// Its deletion brings the next pass.
		if err := r.remove(ctx, job); err != nil {
			return nil, err
		}
		// Without a name, the next pass cannot follow the old AnnealJob in a stale cache.
		problem.Status.AnnealJob = ""
		return starting(), nil
	}
	if ended(job.Status.Phase) {
		return follow(problem, job), nil
	}
	if rescheduled {
		// The run may have just failed. Then the lock refuses, and the newer version brings the next pass.
		patch := client.MergeFromWithOptions(job.DeepCopy(), client.MergeFromWithOptimisticLock{})
		job.Spec.Scheduling, job.Spec.Suspend = p.spec.Scheduling, p.spec.Suspend
		if err := r.Patch(ctx, job, patch); apierrors.IsConflict(err) {
			return nil, nil
		} else if err != nil {
			return nil, fmt.Errorf("rescheduling AnnealJob %s: %w", job.Name, err)
		}
	}
	if err := r.freeze(ctx, job, p.frozen); err != nil {
		return nil, err
	}
	return follow(problem, job), nil
}

func isRescheduled(problem *v1alpha1.SteinerProblem, job *v1alpha1.AnnealJob) bool {
	return job.Status.Phase != v1alpha1.PhaseSolved && !equality.Semantic.DeepEqual(job.Spec.Scheduling, problem.Spec.Scheduling)
}

// currentAnnealJob returns the AnnealJob that the status names, and whether it is there to stay.
func (r *SteinerProblemReconciler) currentAnnealJob(ctx context.Context, problem *v1alpha1.SteinerProblem) (*v1alpha1.AnnealJob, bool, error) {
	job := &v1alpha1.AnnealJob{}
	found, err := get(ctx, r, problem.Namespace, problem.Status.AnnealJob, job)
	return job, found && metav1.IsControlledBy(job, problem) && job.DeletionTimestamp.IsZero(), err
}

// tendAnnealJobs deletes the runs that a new one has replaced, and passes suspend on to the rest.
func (r *SteinerProblemReconciler) tendAnnealJobs(ctx context.Context, problem *v1alpha1.SteinerProblem) error {
	var jobs v1alpha1.AnnealJobList
	if err := r.List(ctx, &jobs, client.InNamespace(problem.Namespace), client.MatchingFields{byProblem: string(problem.UID)}); err != nil {
		return fmt.Errorf("listing AnnealJobs: %w", err)
	}
	status := &problem.Status
	for i := range jobs.Items {
		job := &jobs.Items[i]
		// While the input is missing or invalid, a solved run is kept: undoing the mistake brings its answer back.
		replaced := job.Name != status.AnnealJob &&
			(status.AnnealJob != "" || ended(status.Phase) && job.Status.Phase != v1alpha1.PhaseSolved)
		var err error
		switch {
		case !job.DeletionTimestamp.IsZero():
		case replaced:
			err = r.remove(ctx, job)
		case job.Spec.Suspend != problem.Spec.Suspend && !ended(job.Status.Phase):
			patch := client.MergeFrom(job.DeepCopy())
			job.Spec.Suspend = problem.Spec.Suspend
			err = client.IgnoreNotFound(r.Patch(ctx, job, patch))
		}
		if err != nil {
			return fmt.Errorf("updating AnnealJob %s: %w", job.Name, err)
		}
	}
	return nil
}

// follow copies an AnnealJob's progress and verified answer to its problem's status.
func follow(problem *v1alpha1.SteinerProblem, job *v1alpha1.AnnealJob) *verdict {
	status := &problem.Status
	conditions, warnings, model := status.Conditions, status.Warnings, status.QUBO
	status.RunStatus, status.Solution = job.Status.RunStatus, job.Status.Solution
	status.Conditions, status.Warnings = conditions, warnings
	if status.QUBO == nil {
		status.QUBO = model
	}
	if job.Status.Phase == "" {
		begin(&status.RunStatus, job)
	}
	// A verdict on an earlier spec must not pass for one on this generation.
	if !ended(job.Status.Phase) && (job.Status.ObservedGeneration != job.Generation || job.Spec.Suspend != problem.Spec.Suspend) {
		return starting()
	}
	return verdictOf(&job.Status.RunStatus)
}
