package controllers

import (
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

const (
	workerContainer = "worker"
	// retriesPerShard does not count evictions and preemptions.
	retriesPerShard = 3
	// finishedJobSeconds is how long a finished Job's pods stay for their logs.
	finishedJobSeconds = 600
	// defaultMilliCPU is only a request: a worker uses every core that it is allowed.
	defaultMilliCPU   = 500
	cancellerMilliCPU = 100
	// cancellerSeconds ends a cancel Job that cannot run, since no owner would delete it.
	cancellerSeconds = 3600

	mebibyte = 1 << 20
	// workerOverhead is the memory of a worker with nothing to solve.
	workerOverhead = 64 * mebibyte
)

// newIdentity returns a ServiceAccount, and a Role and binding that let it read
// the run's input, write the run's reports and journal, and do nothing else.
func newIdentity(task run.Task, inputParts int) []client.Object {
	var inputs []string
	for part := range inputParts {
		inputs = append(inputs, task.ID.Input(part))
	}
	reports := task.Reports()
	if task.UsesQPU() {
		inputs, reports = append(inputs, task.ID.Handoff()), append(reports, task.ID.Journal())
	}
	rule := func(names []string, verbs ...string) rbacv1.PolicyRule {
		return rbacv1.PolicyRule{APIGroups: []string{corev1.GroupName}, Resources: []string{"configmaps"}, ResourceNames: names, Verbs: verbs}
	}
	meta := metav1.ObjectMeta{Name: task.ID.Identity(), Namespace: task.Namespace}
	return []client.Object{
		&corev1.ServiceAccount{ObjectMeta: meta},
		&rbacv1.Role{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{rule(inputs, "get"), rule(reports, "get", "update")}},
		&rbacv1.RoleBinding{
			ObjectMeta: meta,
			RoleRef:    rbacv1.RoleRef{APIGroup: rbacv1.GroupName, Kind: "Role", Name: meta.Name},
			Subjects:   []rbacv1.Subject{{Kind: rbacv1.ServiceAccountKind, Name: meta.Name, Namespace: meta.Namespace}},
		},
	}
}

// newWorkers returns the Indexed Job that runs a task, one index a shard.
func newWorkers(job *v1alpha1.AnnealJob, task run.Task, config Config, memory int64) (*batchv1.Job, error) {
	argument, err := run.Argument(task)
	if err != nil {
		return nil, err
	}
	pod := newWorkerPod(job.Spec.Scheduling.DeepCopy(), config.Image, memory)
	if err := config.Caps.confine(pod.Containers[0].Resources, job.Spec.Scheduling.Resources); err != nil {
		return nil, err
	}
	pod.ServiceAccountName = task.ID.Identity()
	pod.Containers[0].Args = []string{"worker", "--task", argument}
	if task.UsesQPU() {
		pod.Containers[0].Env = credentials(task.Solver.QPU.SecretName, false)
	}

	workers := &batchv1.Job{
		ObjectMeta: metav1.ObjectMeta{Name: task.Job(), Annotations: map[string]string{
			annotationScheduling: hashOf(job.Spec.Scheduling), annotationImage: hashOf(config.Image),
		}},
		Spec: batchv1.JobSpec{
			CompletionMode:          new(batchv1.IndexedCompletion),
			Completions:             new(int32(task.Shards())),
			Parallelism:             new(int32(task.Shards())),
			BackoffLimitPerIndex:    new(int32(retriesPerShard)),
			TTLSecondsAfterFinished: new(int32(finishedJobSeconds)),
			PodFailurePolicy:        newFailurePolicy(batchv1.PodFailurePolicyActionFailIndex),
			Template:                corev1.PodTemplateSpec{ObjectMeta: metav1.ObjectMeta{Labels: childLabels(job)}, Spec: pod},
		},
	}
	if queue := job.Spec.Scheduling.QueueName; queue != "" {
		workers.Labels = map[string]string{labelQueue: queue}
	}
	setSuspended(workers, job.Spec.Suspend)
	return workers, nil
}

// newCanceller returns the Job that cancels what a journal has pending. Its pod
// needs nothing of the run or the API server, so it works when those have gone.
func newCanceller(job *v1alpha1.AnnealJob, journal run.Journal, image Image) (*batchv1.Job, error) {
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
		ObjectMeta: metav1.ObjectMeta{Name: journal.ID.CancelJob(), Namespace: job.Namespace, Labels: childLabels(job)},
		Spec: batchv1.JobSpec{
			BackoffLimit:            new(int32(retriesPerShard)),
			ActiveDeadlineSeconds:   new(int64(cancellerSeconds)),
			TTLSecondsAfterFinished: new(int32(finishedJobSeconds)),
			PodFailurePolicy:        newFailurePolicy(batchv1.PodFailurePolicyActionFailJob),
			Template:                corev1.PodTemplateSpec{ObjectMeta: metav1.ObjectMeta{Labels: childLabels(job)}, Spec: pod},
		},
	}, nil
}

// credentials has the kubelet pass two fixed keys of a Secret to a pod. The manager
// never sees them, and a spec can neither expose other keys nor redirect the token.
func credentials(secret string, optional bool) []corev1.EnvVar {
	variable := func(key string) corev1.EnvVar {
		return corev1.EnvVar{Name: key, ValueFrom: &corev1.EnvVarSource{SecretKeyRef: &corev1.SecretKeySelector{
			LocalObjectReference: corev1.LocalObjectReference{Name: secret}, Key: key, Optional: &optional,
		}}}
	}
	return []corev1.EnvVar{variable(run.KeyToken), variable(run.KeyEndpoint)}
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

// newWorkerPod returns a pod that meets the restricted Pod Security level. Users choose its resources and placement only.
func newWorkerPod(scheduling *v1alpha1.Scheduling, image Image, memory int64) corev1.PodSpec {
	var pullSecrets []corev1.LocalObjectReference
	for _, name := range image.PullSecrets {
		pullSecrets = append(pullSecrets, corev1.LocalObjectReference{Name: name})
	}
	return corev1.PodSpec{
		ImagePullSecrets:   pullSecrets,
		RestartPolicy:      corev1.RestartPolicyNever,
		EnableServiceLinks: new(false),
		PriorityClassName:  scheduling.PriorityClassName,
		NodeSelector:       scheduling.NodeSelector,
		Tolerations:        scheduling.Tolerations,
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:   new(true),
			SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
		Containers: []corev1.Container{{
			Name:            workerContainer,
			Image:           image.Name,
			ImagePullPolicy: image.PullPolicy,
			Resources:       workerResources(scheduling.Resources, memory),
			SecurityContext: &corev1.SecurityContext{
				AllowPrivilegeEscalation: new(false),
				ReadOnlyRootFilesystem:   new(true),
				Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
			},
		}},
	}
}

// workerResources adds default requests where the user has set neither a request nor a limit.
func workerResources(wanted v1alpha1.Resources, memory int64) corev1.ResourceRequirements {
	mebibytes := (workerOverhead + memory + mebibyte - 1) / mebibyte
	resources := corev1.ResourceRequirements{
		Requests: corev1.ResourceList{
			corev1.ResourceCPU:    *resource.NewMilliQuantity(defaultMilliCPU, resource.DecimalSI),
			corev1.ResourceMemory: *resource.NewQuantity(mebibytes*mebibyte, resource.BinarySI),
		},
		Limits: corev1.ResourceList{},
	}
	for name, limit := range wanted.Limits {
		resources.Limits[name] = limit.Quantity
		delete(resources.Requests, name)
	}
	for name, request := range wanted.Requests {
		resources.Requests[name] = request.Quantity
	}
	return resources
}
