package controllers

import (
	"context"
	"errors"
	"slices"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// AnnealJobReconciler runs an AnnealJob's shards as an Indexed Job, and verifies and merges their reports.
type AnnealJobReconciler struct {
	cluster
	config  Config
	ledgers *shelf
	metrics *metrics
}

// The manager can only grant workers what it holds itself, hence update on ConfigMaps.
//
// +kubebuilder:rbac:groups=steiner-operator.io,resources=annealjobs,verbs=get;list;watch;patch;delete
// +kubebuilder:rbac:groups=steiner-operator.io,resources=annealjobs/status,verbs=patch
// +kubebuilder:rbac:groups=steiner-operator.io,resources=annealjobs/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:groups="",resources=namespaces,verbs=get;list;watch
// +kubebuilder:rbac:groups="",resources=pods;events,verbs=list;watch
// +kubebuilder:rbac:groups="",resources=serviceaccounts,verbs=get;create;delete
// +kubebuilder:rbac:groups=rbac.authorization.k8s.io,resources=roles;rolebindings,verbs=get;create;delete

func (r *AnnealJobReconciler) setup(ctx context.Context, manager ctrl.Manager, large *lane) error {
	watches := ctrl.NewControllerManagedBy(manager).
		For(&v1alpha1.AnnealJob{}).
		Watches(&batchv1.Job{}, r.enqueueRun()).
		Watches(&corev1.Pod{}, r.enqueueRun(), builder.WithPredicates(podNews())).
		Watches(&corev1.Event{}, r.enqueueRefused()).
		WatchesMetadata(&corev1.ConfigMap{}, r.enqueueRun()).
		WatchesMetadata(&corev1.ConfigMap{}, r.enqueueReferrers(&v1alpha1.AnnealJobList{})).
		WithOptions(controller.Options{MaxConcurrentReconciles: concurrentReconciles})
	if r.config.watchesAllNamespaces() {
		watches = watches.WatchesMetadata(&corev1.Namespace{}, r.enqueueDoomed())
	}
	indexes := manager.GetFieldIndexer()
	return errors.Join(
		indexes.IndexField(ctx, &v1alpha1.AnnealJob{}, byConfigMap, indexer(func(job *v1alpha1.AnnealJob) []string {
			if job.Spec.QUBO == nil {
				return nil
			}
			return configMapKeys(job.Spec.QUBO.ConfigMapRef)
		})),
		indexes.IndexField(ctx, &v1alpha1.AnnealJob{}, byUID, func(job client.Object) []string {
			return []string{string(job.GetUID())}
		}),
		indexes.IndexField(ctx, &corev1.Pod{}, byJob, func(pod client.Object) []string {
			if owner := metav1.GetControllerOfNoCopy(pod); owner != nil {
				return []string{string(owner.UID)}
			}
			return nil
		}),
		indexes.IndexField(ctx, &corev1.Pod{}, byUID, func(pod client.Object) []string {
			return []string{pod.GetLabels()[run.LabelRun]}
		}),
		indexes.IndexField(ctx, &corev1.Event{}, byJob, indexer(func(event *corev1.Event) []string {
			return []string{string(event.InvolvedObject.UID)}
		})),
		watches.Complete(large.share(r)),
	)
}

// Reconcile makes one pass over an AnnealJob.
func (r *AnnealJobReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	job := &v1alpha1.AnnealJob{}
	found, err := get(ctx, r, request.Namespace, request.Name, job)
	over := !found || !job.DeletionTimestamp.IsZero() || ended(job.Status.Phase)
	if over {
		r.ledgers.take(request.NamespacedName)
	}
	guarded := controllerutil.ContainsFinalizer(job, finalizerCancel)
	switch {
	case over && guarded:
		return r.finalize(ctx, job)
	case !found || !job.DeletionTimestamp.IsZero():
		return ctrl.Result{}, err
	case r.namespaceIsEnding(ctx, job):
		// A namespace loses its pods before anything else, and an Indexed Job keeps a failed pod until
		// it has a replacement, which cannot be created. Deleting the run first breaks that
		// deadlock, and lets a QPU's pod cancel while it still can.
		return ctrl.Result{}, r.remove(ctx, job)
	case !over && !guarded && run.NewTask(job).UsesQPU():
		return ctrl.Result{}, r.patchFinalizers(ctx, job, controllerutil.AddFinalizer)
	}
	before := job.Status.DeepCopy()

	var v *verdict
	var retry error
	if over {
		// Nothing is deleted until the answer has come back from the API server.
		v, retry = verdictOf(&before.RunStatus), r.cleanUp(ctx, job)
	} else if v, retry = settle(r.advance(ctx, job)); v == nil {
		return ctrl.Result{}, retry
	}

	v.applyTo(&job.Status.RunStatus, job.Generation)
	if ended(v.phase) && job.Status.CompletionTime == nil {
		job.Status.CompletionTime = new(metav1.Now())
	}
	written, err := r.writeStatus(ctx, job, before, &job.Status)
	if written && !over && ended(v.phase) {
		r.metrics.observe(&job.Status.RunStatus, &job.Status.Solution)
	}
	// A SteinerProblem announces its own AnnealJob's verdicts.
	if written && owningProblem(job) == "" {
		r.announce(ctx, job, &before.RunStatus, &job.Status.RunStatus)
	}
	return ctrl.Result{}, errors.Join(retry, err)
}

// advance takes in the shards' reports, and either ends the current stage or keeps it going.
func (r *AnnealJobReconciler) advance(ctx context.Context, job *v1alpha1.AnnealJob) (*verdict, error) {
	begin(&job.Status.RunStatus, job)
	task, err := r.currentTask(ctx, job)
	if err != nil {
		return nil, err
	}
	book := r.takeLedger(job, task)
	defer r.ledgers.put(client.ObjectKeyFromObject(job), book)
	if err := r.ensureInput(ctx, job, book); err != nil {
		return nil, err
	}
	workers, err := r.findWorkers(ctx, job, task)
	if err != nil {
		return nil, err
	}

	// What failed under other scheduling gets another try.
	over := workers != nil && hasFinished(workers) && !isOutdated(workers, job)
	if err := r.collect(ctx, job, book, over); err != nil {
		return nil, err
	}
	if over && !book.complete() {
		if err := r.notePodsKilled(ctx, book, workers); err != nil {
			return nil, err
		}
	}
	job.Status.Shards = &v1alpha1.ShardStatus{Total: int32(task.Shards()), Finished: book.finished()}
	if task.Stage == run.StageSample && task.UsesQPU() {
		// Last, since both an answer and a failure replace the status's figures.
		defer book.remote.show(&job.Status.Solution)
		if err := r.readRemote(ctx, book, over); err != nil {
			return nil, err
		}
	}
	switch done := over || book.complete(); {
	case done && task.Stage == run.StageEmbed:
		return r.handOff(ctx, job, book)
	case done:
		return r.conclude(ctx, job, book)
	case task.Stage == run.StageSample:
		if err := showProgress(&job.Status, book); err != nil {
			return nil, err
		}
	}

	return r.keepGoing(ctx, job, book, workers)
}

// keepGoing sees to the Job of a stage that has not ended, and says how its pods are doing.
func (r *AnnealJobReconciler) keepGoing(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger, workers *batchv1.Job) (*verdict, error) {
	workers, err := r.driveWorkers(ctx, job, book, workers)
	if err != nil {
		return nil, err
	}
	if workers == nil {
		return progress(job, book, nil, trouble{}), nil
	}
	obstacle, err := r.diagnose(ctx, book, workers)
	if err != nil {
		return nil, err
	}
	// A new image replaces only a Job that cannot pull its own, so an upgrade disturbs no run.
	if obstacle.reason == v1alpha1.ReasonImagePullFailed && workers.Annotations[annotationImage] != hashOf(r.config.Image) {
		return starting(), r.retire(ctx, workers)
	}
	return progress(job, book, workers, obstacle), nil
}

// namespaceIsEnding takes a failed read for a no: the run then goes on, and its next change asks again.
func (r *AnnealJobReconciler) namespaceIsEnding(ctx context.Context, job *v1alpha1.AnnealJob) bool {
	var reader client.Reader = r
	if !r.config.watchesAllNamespaces() {
		// A Role cannot let namespaces be watched, only its own be read. That is worth doing when a pod is being deleted.
		var pods corev1.PodList
		err := r.List(ctx, &pods, client.InNamespace(job.Namespace), client.MatchingFields{byUID: string(job.UID)}, client.UnsafeDisableDeepCopy)
		if err != nil || !slices.ContainsFunc(pods.Items, func(pod corev1.Pod) bool { return !pod.DeletionTimestamp.IsZero() }) {
			return false
		}
		reader = r.live
	}
	space := metadataOf("Namespace")
	return reader.Get(ctx, client.ObjectKey{Name: job.Namespace}, space) == nil && !space.DeletionTimestamp.IsZero()
}

// begin fills in what is known of a run from the start.
func begin(status *v1alpha1.RunStatus, job *v1alpha1.AnnealJob) {
	status.StartTime = job.CreationTimestamp.DeepCopy()
	if status.Shards == nil {
		status.Shards = &v1alpha1.ShardStatus{Total: max(job.Spec.Solver.Shards, 1)}
	}
}

// progress describes a stage that has not ended. workers is nil if it has no Job.
func progress(job *v1alpha1.AnnealJob, book *ledger, workers *batchv1.Job, obstacle trouble) *verdict {
	phase, reason := v1alpha1.PhaseAnnealing, v1alpha1.ReasonAnnealing
	if book.task.Stage == run.StageEmbed {
		phase, reason = v1alpha1.PhaseEmbedding, v1alpha1.ReasonEmbedding
	}
	shards, failure := job.Status.Shards, book.failure()
	// The wait for the QPU's pod is no step back to Pending.
	begun := job.Status.Phase == phase || job.Status.Phase == v1alpha1.PhaseEmbedding
	begun = begun || shards.Finished > 0 || workers != nil && hasReadyPods(workers)
	switch {
	case job.Spec.Suspend:
		return newVerdict(v1alpha1.PhaseQueued, v1alpha1.ReasonSuspended, "Suspended until spec.suspend is cleared")
	case workers == nil:
		return starting()
	case isSuspended(workers) && queueOf(workers) != "":
		return newVerdict(v1alpha1.PhaseQueued, v1alpha1.ReasonQueued, "Waiting for queue %q to admit Job %s", queueOf(workers), workers.Name)
	case isSuspended(workers):
		return newVerdict(v1alpha1.PhaseQueued, v1alpha1.ReasonQueued, "Job %s has been suspended", workers.Name)
	case obstacle.reason != "" && begun:
		return newVerdict(phase, obstacle.reason, "%s", obstacle.message(book.task))
	case obstacle.reason != "":
		return pending(obstacle.reason, "%s", obstacle.message(book.task))
	case failure != nil && failure.Transient() && !hasReadyPods(workers):
		return newVerdict(phase, failure.Reason, "Waiting to try again: %s", failure.Message)
	case begun:
		return newVerdict(phase, reason, "%d of %d shards have finished", shards.Finished, shards.Total)
	}
	return starting()
}

// idOf returns the common start of the names of a run's objects.
func idOf(job *v1alpha1.AnnealJob) run.ID { return run.NewID(job.Name, job.UID) }
