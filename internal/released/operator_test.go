package released

import (
	"context"
	"encoding/json"
	"maps"
	"testing"

	"github.com/go-logr/logr"
	"github.com/prometheus/client_golang/prometheus"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/types"
	clienttesting "k8s.io/client-go/testing"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"
	"sigs.k8s.io/controller-runtime/pkg/config"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/recorder"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/controllers"
)

// storedKinds are the kinds that hold something of a run.
var storedKinds = []schema.GroupVersionKind{
	v1alpha1.GroupVersion.WithKind("SteinerProblem"), v1alpha1.GroupVersion.WithKind("AnnealJob"),
	corev1.SchemeGroupVersion.WithKind("ConfigMap"), batchv1.SchemeGroupVersion.WithKind("Job"),
}

// operator runs the real controllers, pass by pass, on an API in memory. It reaches them through
// controllers.Setup alone, so it holds however their insides are arranged.
type operator struct {
	api         client.Client
	reconcilers []reconcile.Reconciler
}

func newOperator(t *testing.T, stored []json.RawMessage) *operator {
	t.Helper()
	scheme, err := controllers.NewScheme()
	must(t, err)
	builder := fake.NewClientBuilder().WithScheme(scheme).
		WithObjectTracker(clienttesting.NewObjectTracker(scheme, serializer.NewCodecFactory(scheme).UniversalDecoder())).
		WithStatusSubresource(&v1alpha1.SteinerProblem{}, &v1alpha1.AnnealJob{}).
		WithInterceptorFuncs(interceptor.Funcs{Create: createWithIdentity})
	for _, text := range stored {
		kind := decode[metav1.TypeMeta](t, text)
		typed, err := scheme.New(kind.GroupVersionKind())
		must(t, err)
		must(t, json.Unmarshal(text, typed))
		builder.WithRuntimeObjects(typed)
	}
	o := &operator{api: builder.Build()}

	// A registry takes the controllers' metrics only once.
	metrics.Registry = prometheus.NewRegistry()
	image := controllers.Image{Name: "steiner-operator:latest", PullPolicy: corev1.PullIfNotPresent}
	must(t, controllers.Setup(t.Context(), setupManager{operator: o}, controllers.Config{Image: image}))
	return o
}

// createWithIdentity fills in what an API server would, and the same each time: names depend on UIDs.
func createWithIdentity(ctx context.Context, api client.WithWatch, created client.Object, options ...client.CreateOption) error {
	created.SetUID(types.UID("uid-" + created.GetName()))
	created.SetGeneration(1)
	created.SetCreationTimestamp(metav1.Unix(1_800_000_000, 0))
	return api.Create(ctx, created, options...)
}

// settle reconciles until nothing changes, and returns what is then stored.
func (o *operator) settle(t *testing.T) map[string]json.RawMessage {
	t.Helper()
	before := o.stored(t)
	for range 20 {
		for _, text := range before {
			resource := decode[metav1.PartialObjectMetadata](t, text)
			if resource.APIVersion != v1alpha1.GroupVersion.String() {
				continue
			}
			for _, reconciler := range o.reconcilers {
				_, err := reconciler.Reconcile(t.Context(), reconcile.Request{NamespacedName: client.ObjectKeyFromObject(&resource)})
				must(t, err)
			}
		}
		after := o.stored(t)
		if maps.EqualFunc(before, after, func(a, b json.RawMessage) bool { return string(a) == string(b) }) {
			return after
		}
		before = after
	}
	t.Fatal("the controllers do not come to rest")
	return nil
}

// stored returns the JSON of every object of the storedKinds, by its keyOf.
func (o *operator) stored(t *testing.T) map[string]json.RawMessage {
	t.Helper()
	found := map[string]json.RawMessage{}
	for _, kind := range storedKinds {
		list, err := o.api.Scheme().New(kind.GroupVersion().WithKind(kind.Kind + "List"))
		must(t, err)
		must(t, o.api.List(t.Context(), list.(client.ObjectList)))
		must(t, meta.EachListItem(list, func(item runtime.Object) error {
			item.GetObjectKind().SetGroupVersionKind(kind)
			text := encode(t, item)
			found[keyOf(t, text)] = text
			return nil
		}))
	}
	return found
}

// keyOf returns an object's Kind/name.
func keyOf(t *testing.T, text json.RawMessage) string {
	t.Helper()
	header := decode[metav1.PartialObjectMetadata](t, text)
	return header.Kind + "/" + header.Name
}

// setupManager is as much of a manager as controllers.Setup uses. It starts nothing.
type setupManager struct {
	manager.Manager
	*operator
}

func (m setupManager) GetClient() client.Client             { return m.api }
func (m setupManager) GetAPIReader() client.Reader          { return m.api }
func (m setupManager) GetScheme() *runtime.Scheme           { return m.api.Scheme() }
func (m setupManager) GetRESTMapper() meta.RESTMapper       { return m.api.RESTMapper() }
func (m setupManager) GetFieldIndexer() client.FieldIndexer { return m }
func (m setupManager) GetLogger() logr.Logger               { return logr.Discard() }
func (m setupManager) GetCache() cache.Cache                { return idleCache{} }

func (m setupManager) GetEventRecorder(string) recorder.EventRecorder { return &events.FakeRecorder{} }

func (m setupManager) GetControllerOptions() config.Controller {
	return config.Controller{SkipNameValidation: new(true)}
}

func (m setupManager) IndexField(_ context.Context, kind client.Object, field string, extract client.IndexerFunc) error {
	return fake.AddIndex(m.api, kind, field, extract)
}

func (m setupManager) Add(runnable manager.Runnable) error {
	if reconciler, is := runnable.(reconcile.Reconciler); is {
		m.reconcilers = append(m.reconcilers, reconciler)
	}
	return nil
}

// idleCache watches nothing: settle makes every pass.
type idleCache struct{ cache.Cache }

func (idleCache) GetInformer(context.Context, client.Object, ...cache.InformerGetOption) (cache.Informer, error) {
	return nil, nil
}
