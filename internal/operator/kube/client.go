package controllers

import (
	"context"
	"fmt"
	"maps"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// cluster is the reconcilers' access to the API. Client reads from the cache.
type cluster struct {
	client.Client
	// live reads what is not cached, or must not be stale.
	live   client.Reader
	events events.EventRecorder
}

// configMapMeta returns the cached metadata of a ConfigMap, and whether it exists.
func (c cluster) configMapMeta(ctx context.Context, namespace, name string) (*metav1.PartialObjectMetadata, bool, error) {
	meta := metadataOf("ConfigMap")
	found, err := get(ctx, c.Client, namespace, name, meta)
	return meta, found, err
}

// configMaps reads the contents of a namespace's ConfigMaps, which are never cached.
func (c cluster) configMaps(namespace string) run.Getter {
	return func(ctx context.Context, name string) (*corev1.ConfigMap, error) {
		found := &corev1.ConfigMap{}
		if err := c.live.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, found); err != nil {
			return nil, fmt.Errorf("reading ConfigMap %s: %w", name, err)
		}
		return found, nil
	}
}

// create creates a child in its owner's namespace. A child that exists is left
// as it is, and child is then filled from it.
func (c cluster) create(ctx context.Context, owner, child client.Object) error {
	child.SetNamespace(owner.GetNamespace())
	if err := controllerutil.SetControllerReference(owner, child, c.Scheme()); err != nil {
		return fmt.Errorf("owning %s: %w", child.GetName(), err)
	}
	return c.createFor(ctx, owner, child, func() bool { return metav1.IsControlledBy(child, owner) })
}

// createUnowned creates an object that the garbage collector must not take with its run.
func (c cluster) createUnowned(ctx context.Context, job *v1alpha1.AnnealJob, object client.Object) error {
	object.SetNamespace(job.Namespace)
	return c.createFor(ctx, job, object, func() bool { return object.GetLabels()[run.LabelRun] == string(job.UID) })
}

// createFor labels and creates an object. If it exists, child is filled from it, and must then pass belongs.
func (c cluster) createFor(ctx context.Context, owner, child client.Object, belongs func() bool) error {
	labels := childLabels(owner)
	maps.Copy(labels, child.GetLabels())
	child.SetLabels(labels)

	err := c.Create(ctx, child)
	switch {
	case err == nil:
		return nil
	case apierrors.IsInvalid(err):
		return failed(v1alpha1.ReasonCreateRefused, "%v", err)
	case apierrors.IsForbidden(err):
		// A quota or a policy may relent, and no watch would tell.
		return pending(v1alpha1.ReasonCreateRefused, "%v", err).retried()
	case !apierrors.IsAlreadyExists(err):
		return fmt.Errorf("creating %s: %w", child.GetName(), err)
	}

	if err := c.live.Get(ctx, client.ObjectKeyFromObject(child), child); err != nil {
		return fmt.Errorf("reading %s: %w", child.GetName(), err)
	}
	if !belongs() {
		return pending(v1alpha1.ReasonCreateRefused, "%v, and belongs to something else", err).retried()
	}
	return nil
}

// remove deletes an object and, in the background, what it owns. If the object
// has a UID, a successor under the same name is safe.
func (c cluster) remove(ctx context.Context, object client.Object) error {
	return c.removeWith(ctx, object, metav1.DeletePropagationBackground)
}

func (c cluster) removeWith(ctx context.Context, object client.Object, policy metav1.DeletionPropagation) error {
	options := []client.DeleteOption{client.PropagationPolicy(policy)}
	if uid := object.GetUID(); uid != "" {
		options = append(options, client.Preconditions{UID: &uid})
	}
	if err := c.Delete(ctx, object, options...); err != nil && !apierrors.IsNotFound(err) && !apierrors.IsConflict(err) {
		return fmt.Errorf("deleting %s: %w", object.GetName(), err)
	}
	return nil
}

// childLabels copies none of the user's labels: GitOps tools would take the children for their own.
func childLabels(owner client.Object) map[string]string {
	labels := map[string]string{run.LabelManagedBy: run.ManagedBy}
	if _, isProblem := owner.(*v1alpha1.SteinerProblem); isProblem {
		labels[run.LabelProblem] = string(owner.GetUID())
		return labels
	}
	labels[run.LabelRun] = string(owner.GetUID())
	if problem := owningProblem(owner); problem != "" {
		labels[run.LabelProblem] = problem
	}
	return labels
}

// owningProblem returns the UID of the SteinerProblem that controls an object, if one does.
func owningProblem(object client.Object) string {
	if owner := metav1.GetControllerOf(object); owner != nil && owner.Kind == v1alpha1.SteinerProblemKind {
		return string(owner.UID)
	}
	return ""
}

// get fills object and reports whether it exists.
func get(ctx context.Context, reader client.Reader, namespace, name string, object client.Object) (bool, error) {
	err := reader.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, object)
	if err != nil && !apierrors.IsNotFound(err) {
		return false, fmt.Errorf("reading %s: %w", name, err)
	}
	return err == nil, nil
}
