package controllers

import (
	"context"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/predicate"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// Indexes of the cache.
const (
	// byConfigMap finds the resources whose spec names a ConfigMap.
	byConfigMap = "configMap"
	// byProblem finds AnnealJobs by their owner's UID, so that a reused name inherits nothing.
	byProblem = "problem"
	// byUID finds an AnnealJob, or its pods, by the UID that run labels hold.
	byUID = "uid"
	// byJob finds the pods and events of a Job by its UID.
	byJob = "job"
)

func configMapKeys(ref *v1alpha1.ConfigMapKeyRef) []string {
	if ref == nil {
		return nil
	}
	return []string{ref.Name}
}

// enqueueReferrers reconciles the resources, of the kind of empty, that name a changed ConfigMap.
func (c cluster) enqueueReferrers(empty client.ObjectList) handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, configMap client.Object) []ctrl.Request {
		list, _ := empty.DeepCopyObject().(client.ObjectList)
		var requests []ctrl.Request
		err := c.List(ctx, list, client.InNamespace(configMap.GetNamespace()),
			client.MatchingFields{byConfigMap: configMap.GetName()}, client.UnsafeDisableDeepCopy)
		if err == nil {
			err = meta.EachListItem(list, func(item runtime.Object) error {
				if object, ok := item.(client.Object); ok {
					requests = append(requests, ctrl.Request{NamespacedName: client.ObjectKeyFromObject(object)})
				}
				return nil
			})
		}
		if err != nil {
			ctrl.LoggerFrom(ctx).Error(err, "Cannot find the users of a ConfigMap", "configMap", client.ObjectKeyFromObject(configMap))
		}
		return requests
	})
}

// enqueueRun reconciles the AnnealJob that an object is labelled with. That
// covers its children, and the journal and cancel Job that it does not own.
func (c cluster) enqueueRun() handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(c.runRequests)
}

func (c cluster) runRequests(ctx context.Context, object client.Object) []ctrl.Request {
	uid := object.GetLabels()[run.LabelRun]
	if uid == "" {
		return nil
	}
	return c.annealJobRequests(ctx, client.InNamespace(object.GetNamespace()), client.MatchingFields{byUID: uid})
}

// enqueueRefused reconciles the AnnealJob whose Job an event is about.
func (c cluster) enqueueRefused() handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) []ctrl.Request {
		refusal, ok := object.(*corev1.Event)
		workers := &batchv1.Job{}
		// A Job that is not cached is someone else's, or will bring a pass when it arrives.
		if !ok || c.Get(ctx, client.ObjectKey{Namespace: refusal.Namespace, Name: refusal.InvolvedObject.Name}, workers) != nil {
			return nil
		}
		return c.runRequests(ctx, workers)
	})
}

// podNews passes over the changes of a pod that its Job reports as well.
func podNews() predicate.Predicate {
	return predicate.Funcs{UpdateFunc: func(update event.UpdateEvent) bool {
		before, wasPod := update.ObjectOld.(*corev1.Pod)
		after, isPod := update.ObjectNew.(*corev1.Pod)
		return wasPod && isPod && (podTrouble(before) != podTrouble(after) || !after.DeletionTimestamp.IsZero())
	}}
}

// enqueueDoomed reconciles the AnnealJobs of a namespace that is being deleted.
func (c cluster) enqueueDoomed() handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, space client.Object) []ctrl.Request {
		if space.GetDeletionTimestamp().IsZero() {
			return nil
		}
		return c.annealJobRequests(ctx, client.InNamespace(space.GetName()))
	})
}

func (c cluster) annealJobRequests(ctx context.Context, options ...client.ListOption) []ctrl.Request {
	var jobs v1alpha1.AnnealJobList
	if err := c.List(ctx, &jobs, append(options, client.UnsafeDisableDeepCopy)...); err != nil {
		ctrl.LoggerFrom(ctx).Error(err, "Cannot list AnnealJobs")
	}
	requests := make([]ctrl.Request, len(jobs.Items))
	for i := range jobs.Items {
		requests[i].NamespacedName = client.ObjectKeyFromObject(&jobs.Items[i])
	}
	return requests
}

// indexer adapts a function of one kind to the cache's untyped indexers.
func indexer[Object client.Object](keys func(Object) []string) client.IndexerFunc {
	return func(object client.Object) []string {
		if typed, ok := object.(Object); ok {
			return keys(typed)
		}
		return nil
	}
}
