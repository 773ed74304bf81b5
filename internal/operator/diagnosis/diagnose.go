package controllers

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// trouble is why a shard has no pod at work. The zero value is no trouble.
type trouble struct {
	reason string
	// cause is in the words of the kubelet, the scheduler or the API server.
	cause string
}

// message says what happened and what to do, ahead of a cause that may be cut short.
func (t trouble) message(task run.Task) string {
	var advice string
	switch t.reason {
	case v1alpha1.ReasonImagePullFailed:
		advice = "The worker image cannot be pulled; ask an administrator to check the operator's --worker-image and --worker-image-pull-secrets"
	case v1alpha1.ReasonUnschedulable:
		advice = "A pod is unschedulable; lower scheduling.resources, change scheduling.nodeSelector or scheduling.tolerations, or add nodes"
	case v1alpha1.ReasonSecretNotFound:
		advice = fmt.Sprintf("The pods start when Secret %q has the keys %s and %s; create it in this namespace",
			task.Solver.QPU.SecretName, run.KeyToken, run.KeyEndpoint)
	case v1alpha1.ReasonOutOfMemory:
		return "A pod ran out of memory (OOMKilled); raise the memory request and limit in scheduling.resources"
	case v1alpha1.ReasonQuotaExceeded:
		advice = "A quota refuses the pods; change scheduling.resources or solver.shards to fit, wait for other pods to end, or have the quota raised"
	case v1alpha1.ReasonPodsRefused:
		advice = "The cluster refuses the pods; change scheduling to suit it, or ask an administrator"
	default:
		advice = "A pod cannot start; see kubectl describe job " + task.Job() + " and its pods"
	}
	return advice + ": " + t.cause
}

// podTrouble says what keeps a pod from starting, or that it was killed for its memory.
func podTrouble(pod *corev1.Pod) trouble {
	for _, container := range pod.Status.ContainerStatuses {
		if end := container.State.Terminated; end != nil && end.Reason == "OOMKilled" {
			return trouble{reason: v1alpha1.ReasonOutOfMemory}
		}
	}
	if pod.Status.Phase != corev1.PodPending || !pod.DeletionTimestamp.IsZero() {
		return trouble{}
	}
	for _, condition := range pod.Status.Conditions {
		if condition.Type == corev1.PodScheduled && condition.Reason == corev1.PodReasonUnschedulable {
			return trouble{v1alpha1.ReasonUnschedulable, condition.Message}
		}
	}
	for _, container := range pod.Status.ContainerStatuses {
		waiting := container.State.Waiting
		if waiting == nil {
			continue
		}
		switch waiting.Reason {
		case "ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName", "ImageInspectError", "RegistryUnavailable", "SignatureValidationFailed":
			return trouble{v1alpha1.ReasonImagePullFailed, waiting.Message}
		case "CreateContainerConfigError", "CreateContainerError":
			if strings.Contains(strings.ToLower(waiting.Message), "secret ") {
				return trouble{v1alpha1.ReasonSecretNotFound, waiting.Message}
			}
			return trouble{v1alpha1.ReasonPodCannotStart, waiting.Message}
		}
	}
	return trouble{}
}

// diagnose returns the trouble of the first unfinished shard that has any.
// Only a shard's latest pod counts, so a trouble ends when its replacement is well.
func (r *AnnealJobReconciler) diagnose(ctx context.Context, book *ledger, workers *batchv1.Job) (trouble, error) {
	var pods corev1.PodList
	err := r.List(ctx, &pods, client.InNamespace(workers.Namespace), client.MatchingFields{byJob: string(workers.UID)}, client.UnsafeDisableDeepCopy)
	if err != nil {
		return trouble{}, fmt.Errorf("listing pods: %w", err)
	}
	latest := latestPods(pods.Items, workers)
	for _, shard := range slices.Sorted(maps.Keys(latest)) {
		found := podTrouble(latest[shard])
		if found.reason == v1alpha1.ReasonSecretNotFound && !book.task.UsesQPU() {
			// Something else has added the Secret to the pod.
			found.reason = v1alpha1.ReasonPodCannotStart
		}
		if found.reason != "" && book.awaits(shard) {
			return found, nil
		}
	}
	return r.refusal(ctx, workers, latest)
}

// refusal returns why a Job lacks pods, if it has been refused one since it last started or got one.
func (r *AnnealJobReconciler) refusal(ctx context.Context, workers *batchv1.Job, latest map[int]*corev1.Pod) (trouble, error) {
	if workers.Spec.Parallelism != nil && workers.Status.Active+workers.Status.Succeeded >= *workers.Spec.Parallelism {
		return trouble{}, nil
	}
	var refusals corev1.EventList
	err := r.List(ctx, &refusals, client.InNamespace(workers.Namespace), client.MatchingFields{byJob: string(workers.UID)}, client.UnsafeDisableDeepCopy)
	if err != nil {
		return trouble{}, fmt.Errorf("listing events: %w", err)
	}
	if len(refusals.Items) == 0 {
		return trouble{}, nil
	}
	last := slices.MaxFunc(refusals.Items, func(a, b corev1.Event) int {
		if order := a.LastTimestamp.Compare(b.LastTimestamp.Time); order != 0 {
			return order
		}
		return strings.Compare(a.Name, b.Name)
	})
	outdated := last.LastTimestamp.Before(workers.Status.StartTime)
	for _, pod := range latest {
		outdated = outdated || last.LastTimestamp.Before(&pod.CreationTimestamp)
	}
	if outdated {
		return trouble{}, nil
	}
	// Each attempt names another pod, and the status must not change with it.
	cause := last.Message
	if _, rest, found := strings.Cut(cause, " is forbidden: "); found {
		cause = rest
	}
	if strings.Contains(cause, " quota: ") {
		return trouble{v1alpha1.ReasonQuotaExceeded, cause}, nil
	}
	return trouble{v1alpha1.ReasonPodsRefused, cause}, nil
}

// notePodsKilled records which shards of an ended Job ran out of memory. It asks
// the API server, since the cache may have seen the Job end before its pods.
func (r *AnnealJobReconciler) notePodsKilled(ctx context.Context, book *ledger, workers *batchv1.Job) error {
	var pods corev1.PodList
	err := r.live.List(ctx, &pods, client.InNamespace(workers.Namespace), client.MatchingLabels{batchv1.ControllerUidLabel: string(workers.UID)})
	if err != nil {
		return fmt.Errorf("listing pods: %w", err)
	}
	for shard, pod := range latestPods(pods.Items, workers) {
		if found := podTrouble(pod); found.reason == v1alpha1.ReasonOutOfMemory && book.awaits(shard) {
			known := &book.shards[shard]
			known.fault, known.failure, known.outOfMemory = found.message(book.task), nil, true
		}
	}
	return nil
}

// latestPods returns the last pod that a Job made for each index.
func latestPods(pods []corev1.Pod, workers *batchv1.Job) map[int]*corev1.Pod {
	latest := map[int]*corev1.Pod{}
	for i := range pods {
		pod := &pods[i]
		shard, err := strconv.Atoi(pod.Labels[batchv1.JobCompletionIndexAnnotation])
		if err != nil || !metav1.IsControlledBy(pod, workers) {
			continue
		}
		// Times are in whole seconds, and a pod is replaced only once it has failed.
		if known := latest[shard]; known == nil || known.CreationTimestamp.Before(&pod.CreationTimestamp) ||
			known.CreationTimestamp.Equal(&pod.CreationTimestamp) && known.Status.Phase == corev1.PodFailed {
			latest[shard] = pod
		}
	}
	return latest
}
