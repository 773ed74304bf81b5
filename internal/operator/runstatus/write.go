package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/types"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
)

// settle turns what a pass returned into a verdict for the status, if there is
// one, and the error that makes the pass run again, if it should.
func settle(v *verdict, err error) (*verdict, error) {
	if obstacle, ok := errors.AsType[*verdict](err); ok {
		if obstacle.retry {
			return obstacle, err
		}
		return obstacle, nil
	}
	return v, err
}

// writeStatus replaces a status if it has changed, and reports whether it did.
// It sends no spec, and fails on a stale object, whose newer version is then on its way to the queue.
func (c cluster) writeStatus(ctx context.Context, object client.Object, before, after any) (bool, error) {
	if equality.Semantic.DeepEqual(before, after) {
		return false, nil
	}
	patch, err := json.Marshal([]map[string]any{
		{"op": "replace", "path": "/metadata/resourceVersion", "value": object.GetResourceVersion()},
		{"op": "add", "path": "/status", "value": after},
	})
	if err != nil {
		return false, fmt.Errorf("encoding the status: %w", err)
	}
	err = c.Status().Patch(ctx, object, client.RawPatch(types.JSONPatchType, patch))
	if err != nil && !apierrors.IsConflict(err) && !apierrors.IsNotFound(err) {
		return false, fmt.Errorf("writing the status: %w", err)
	}
	return err == nil, nil
}

// announce records an event for each new warning, and for a verdict that does more than reword the last.
func (c cluster) announce(ctx context.Context, object client.Object, before, after *v1alpha1.RunStatus) {
	for _, warning := range after.Warnings {
		if !slices.Contains(before.Warnings, warning) {
			c.events.Eventf(object, nil, corev1.EventTypeWarning, v1alpha1.ReasonInputWarning, "Read", "%s", warning)
		}
	}
	last, v := verdictOf(before), verdictOf(after)
	if v.reason == last.reason && (!ended(v.phase) || v.message == last.message) {
		return
	}
	ctrl.LoggerFrom(ctx).Info(v.message, "phase", v.phase, "reason", v.reason)
	kind := corev1.EventTypeWarning
	switch v.reason {
	case v1alpha1.ReasonStarting, v1alpha1.ReasonSuspended, v1alpha1.ReasonQueued, v1alpha1.ReasonEmbedding, v1alpha1.ReasonAnnealing, v1alpha1.ReasonSolved:
		kind = corev1.EventTypeNormal
	}
	c.events.Eventf(object, nil, kind, v.reason, "Reconcile", "%s", v.message)
}

// boundWarnings cuts warnings down to what a status should hold.
func boundWarnings(warnings []string) []string {
	const most = 8
	var bounded []string
	for _, warning := range warnings[:min(len(warnings), most)] {
		bounded = append(bounded, truncate(warning))
	}
	return bounded
}

func display(solution *v1alpha1.Solution) v1alpha1.Display {
	var text v1alpha1.Display
	if solution.Cost != nil {
		text.Cost = solution.Cost.String()
	}
	if solution.BestEnergy != nil {
		text.Energy = solution.BestEnergy.String()
	}
	return text
}
