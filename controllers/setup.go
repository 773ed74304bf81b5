package controllers

import (
	"context"
	"fmt"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/runtime"
	ctrl "sigs.k8s.io/controller-runtime"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// concurrentReconciles keeps one large graph from holding up everyone else's problems.
const concurrentReconciles = 4

// NewScheme returns a scheme with the kinds that the controllers use.
func NewScheme() (*runtime.Scheme, error) {
	scheme := runtime.NewScheme()
	kinds := runtime.NewSchemeBuilder(v1alpha1.AddToScheme, batchv1.AddToScheme, corev1.AddToScheme, rbacv1.AddToScheme)
	if err := kinds.AddToScheme(scheme); err != nil {
		return nil, fmt.Errorf("registering kinds: %w", err)
	}
	return scheme, nil
}

// Setup adds both reconcilers to a manager made with NewScheme and CacheOptions.
func Setup(ctx context.Context, manager ctrl.Manager, config Config) error {
	if err := config.Validate(); err != nil {
		return err
	}
	if err := warmCache(ctx, manager.GetCache(), config); err != nil {
		return err
	}
	recorded, err := newMetrics(ctrlmetrics.Registry)
	if err != nil {
		return fmt.Errorf("registering metrics: %w", err)
	}
	large := &lane{}
	api := cluster{Client: manager.GetClient(), live: manager.GetAPIReader(), events: manager.GetEventRecorder(run.ManagedBy)}
	if err := (&SteinerProblemReconciler{cluster: api, metrics: recorded}).setup(ctx, manager, large); err != nil {
		return fmt.Errorf("setting up the SteinerProblem controller: %w", err)
	}
	annealJobs := &AnnealJobReconciler{cluster: api, config: config, ledgers: newShelf(), metrics: recorded}
	if err := annealJobs.setup(ctx, manager, large); err != nil {
		return fmt.Errorf("setting up the AnnealJob controller: %w", err)
	}
	return nil
}
