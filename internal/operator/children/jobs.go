package children

import (
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/kube"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

const (
	// retriesPerShard does not count evictions and preemptions.
	retriesPerShard = 3
	// finishedJobSeconds is how long a finished Job's pods stay for their logs.
	finishedJobSeconds = 600
	cancellerMilliCPU  = 100
	// cancellerSeconds ends a cancel Job that cannot run, since no owner would delete it.
	cancellerSeconds = 3600
)

// NewWorkers returns the Indexed Job that runs a task, one index a shard.
func NewWorkers(job *v1alpha1.AnnealJob, task run.Task, image Image, caps Caps, memory func(threads int) int64) (*batchv1.Job, error) {
	argument, err := run.Argument(task)
	if err != nil {
		return nil, err
	}
	pod := newWorkerPod(job.Spec.Scheduling.DeepCopy(), image, memory(expectedThreads(job.Spec.Scheduling.Resources)))
	if err := confine(caps, pod.Containers[0].Resources, job.Spec.Scheduling.Resources); err != nil {
		return nil, err
	}
	pod.ServiceAccountName = task.ID.Identity()
	pod.Containers[0].Args = []string{"worker", "--task", argument}
	if task.UsesQPU() {
		pod.Containers[0].Env = credentials(task.Solver.QPU.SecretName, false)
	}

	workers := &batchv1.Job{
		ObjectMeta: metav1.ObjectMeta{Name: task.Job(), Annotations: map[string]string{
			annotationScheduling: hashOf(job.Spec.Scheduling), annotationImage: hashOf(image),
		}},
		Spec: batchv1.JobSpec{
			CompletionMode:          new(batchv1.IndexedCompletion),
			Completions:             new(int32(task.Shards())),
			Parallelism:             new(int32(task.Shards())),
			BackoffLimitPerIndex:    new(int32(retriesPerShard)),
			TTLSecondsAfterFinished: new(int32(finishedJobSeconds)),
			PodFailurePolicy:        newFailurePolicy(batchv1.PodFailurePolicyActionFailIndex),
			Template:                corev1.PodTemplateSpec{ObjectMeta: metav1.ObjectMeta{Labels: kube.ChildLabels(job)}, Spec: pod},
		},
	}
	if queue := job.Spec.Scheduling.QueueName; queue != "" {
		workers.Labels = map[string]string{labelQueue: queue}
	}
	SetSuspended(workers, job.Spec.Suspend)
	return workers, nil
}

// NewCanceller returns the Job that cancels what a journal has pending. Its pod
// needs nothing of the run or the API server, so it works when those have gone.
func NewCanceller(job *v1alpha1.AnnealJob, journal run.Journal, image Image) (*batchv1.Job, error) {
	argument, err := run.Argument(journal.PendingOnly())
	if err != nil {
		return nil, err
	}
	// The run's own requests could keep the pod waiting, and a quota may demand limits.
	scheduling := job.Spec.Scheduling.DeepCopy()
	scheduling.Resources = v1alpha1.Resources{Limits: map[corev1.ResourceName]v1alpha1.Quantity{
		corev1.ResourceCPU:    {Quantity: *resource.NewMilliQuantity(cancellerMilliCPU, resource.DecimalSI)},
		corev1.ResourceMemory: {Quantity: *resource.NewQuantity(2*workerOverhead, resource.BinarySI)},
	}}
	pod := newWorkerPod(scheduling, image, 0)
	pod.AutomountServiceAccountToken = new(false)
	pod.Containers[0].Args = []string{"worker", "--cancel", argument}
	// If the Secret has gone, the pod fails at once and does not hold up a deletion.
	pod.Containers[0].Env = credentials(job.Spec.Solver.QPU.SecretName, true)

	return &batchv1.Job{
		ObjectMeta: metav1.ObjectMeta{Name: journal.ID.CancelJob(), Namespace: job.Namespace, Labels: kube.ChildLabels(job)},
		Spec: batchv1.JobSpec{
			BackoffLimit:            new(int32(retriesPerShard)),
			ActiveDeadlineSeconds:   new(int64(cancellerSeconds)),
			TTLSecondsAfterFinished: new(int32(finishedJobSeconds)),
			PodFailurePolicy:        newFailurePolicy(batchv1.PodFailurePolicyActionFailJob),
			Template:                corev1.PodTemplateSpec{ObjectMeta: metav1.ObjectMeta{Labels: kube.ChildLabels(job)}, Spec: pod},
		},
	}, nil
}

// newFailurePolicy retries a disrupted pod for free, and a hopeless one not at all. The first match decides.
func newFailurePolicy(giveUp batchv1.PodFailurePolicyAction) *batchv1.PodFailurePolicy {
	return &batchv1.PodFailurePolicy{Rules: []batchv1.PodFailurePolicyRule{
		{
			Action:          batchv1.PodFailurePolicyActionIgnore,
			OnPodConditions: []batchv1.PodFailurePolicyOnPodConditionsPattern{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}},
		},
		{
			Action: giveUp,
			OnExitCodes: &batchv1.PodFailurePolicyOnExitCodesRequirement{
				ContainerName: new(workerContainer),
				Operator:      batchv1.PodFailurePolicyOnExitCodesOpIn,
				Values:        []int32{run.ExitPermanent},
			},
		},
	}}
}
