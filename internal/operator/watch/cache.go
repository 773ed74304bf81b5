package controllers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/healthz"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// CacheOptions keeps other people's objects out of the manager's memory: it caches
// the operator's own Jobs and pods, trimmed, and of anything else little more than the name.
func CacheOptions(config Config) cache.Options {
	ours := labels.SelectorFromSet(labels.Set{run.LabelManagedBy: run.ManagedBy})
	options := cache.Options{
		// A stray cached read would otherwise start an informer for a whole kind.
		ReaderFailOnMissingInformer: true,
		DefaultTransform:            transform(trimResource),
		ByObject: map[client.Object]cache.ByObject{
			&batchv1.Job{}:      {Label: ours, Transform: transform(trimJob)},
			&corev1.Pod{}:       {Label: ours, Transform: transform(trimPod)},
			&corev1.ConfigMap{}: {Transform: transform(trimMetadata)},
			&corev1.Namespace{}: {Transform: transform(trimMetadata)},
			// A Job says nowhere else that its pods were refused.
			&corev1.Event{}: {
				Field:     fields.SelectorFromSet(fields.Set{"involvedObject.kind": "Job", "reason": "FailedCreate"}),
				Transform: transform(trimEvent),
			},
		},
	}
	if !config.watchesAllNamespaces() {
		options.DefaultNamespaces = map[string]cache.Config{}
		for _, namespace := range config.Namespaces {
			options.DefaultNamespaces[namespace] = cache.Config{}
		}
	}
	return options
}

// CacheSynced is a readiness check: it passes once everything that is watched has been listed.
func CacheSynced(informers cache.Informers) healthz.Checker {
	const patience = 200 * time.Millisecond
	return func(request *http.Request) error {
		ctx, cancel := context.WithTimeout(request.Context(), patience)
		defer cancel()
		if !informers.WaitForCacheSync(ctx) {
			return errors.New("the caches have not synced")
		}
		return nil
	}
}

// warmCache has every informer start with the manager, leader or not, so that a replica that is ready can take over.
func warmCache(ctx context.Context, informers cache.Informers, config Config) error {
	kinds := []client.Object{
		&v1alpha1.SteinerProblem{}, &v1alpha1.AnnealJob{}, &batchv1.Job{}, &corev1.Pod{}, &corev1.Event{}, metadataOf("ConfigMap"),
	}
	if config.watchesAllNamespaces() {
		kinds = append(kinds, metadataOf("Namespace"))
	}
	for _, kind := range kinds {
		if _, err := informers.GetInformer(ctx, kind); err != nil {
			return fmt.Errorf("watching %T: %w", kind, err)
		}
	}
	return nil
}

// metadataOf returns an empty object of a core kind, of which only the metadata is read.
func metadataOf(kind string) *metav1.PartialObjectMetadata {
	meta := &metav1.PartialObjectMetadata{}
	meta.SetGroupVersionKind(corev1.SchemeGroupVersion.WithKind(kind))
	return meta
}

// transform adapts a function that trims one kind in place to the cache's untyped transforms.
func transform[Object any](trim func(Object)) func(any) (any, error) {
	return func(object any) (any, error) {
		if typed, ok := object.(Object); ok {
			trim(typed)
		}
		return object, nil
	}
}

// trimResource drops annotations too: kubectl apply copies a whole object into one.
func trimResource(object metav1.Object) {
	object.SetAnnotations(nil)
	object.SetManagedFields(nil)
}

func trimMetadata(object metav1.Object) {
	trimResource(object)
	if object.GetLabels()[run.LabelManagedBy] != run.ManagedBy {
		object.SetLabels(nil)
	}
}

func trimJob(job *batchv1.Job) {
	job.ManagedFields, job.Spec.Template, job.Spec.Selector, job.Spec.PodFailurePolicy = nil, corev1.PodTemplateSpec{}, nil, nil
}

// trimPod keeps what podTrouble reads.
func trimPod(pod *corev1.Pod) {
	trimResource(pod)
	pod.Finalizers, pod.Spec = nil, corev1.PodSpec{}
	pod.Labels = map[string]string{
		run.LabelRun:                         pod.Labels[run.LabelRun],
		batchv1.JobCompletionIndexAnnotation: pod.Labels[batchv1.JobCompletionIndexAnnotation],
	}
	kept := corev1.PodStatus{Phase: pod.Status.Phase}
	for _, condition := range pod.Status.Conditions {
		if condition.Type == corev1.PodScheduled && condition.Status == corev1.ConditionFalse {
			kept.Conditions = append(kept.Conditions, condition)
		}
	}
	for _, container := range pod.Status.ContainerStatuses {
		kept.ContainerStatuses = append(kept.ContainerStatuses, corev1.ContainerStatus{Name: container.Name, State: container.State})
	}
	pod.Status = kept
}

func trimEvent(event *corev1.Event) {
	trimResource(event)
	if !run.IsShardJob(event.InvolvedObject.Name) {
		event.Message = ""
	}
}
