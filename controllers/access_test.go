package controllers_test

import (
	"context"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	authenticationv1 "k8s.io/api/authentication/v1"
	authorizationv1 "k8s.io/api/authorization/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/rest"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/config"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/steiner-operator/steiner/controllers"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// clientOf returns a client with a service account's token.
func clientOf(space, account string) *kubernetes.Clientset {
	GinkgoHelper()
	request, err := clients.CoreV1().ServiceAccounts(space).CreateToken(ctx, account, &authenticationv1.TokenRequest{}, metav1.CreateOptions{})
	Expect(err).NotTo(HaveOccurred())
	credentials := rest.AnonymousClientConfig(cluster.Config)
	credentials.BearerToken = request.Status.Token
	return kubernetes.NewForConfigOrDie(credentials)
}

// rightsOf lists all that a client may do in a namespace, but for the reviews of itself and the public bundles that are open to everyone.
func rightsOf(holder *kubernetes.Clientset, space string) ([]authorizationv1.ResourceRule, error) {
	review, err := holder.AuthorizationV1().SelfSubjectRulesReviews().Create(ctx,
		&authorizationv1.SelfSubjectRulesReview{Spec: authorizationv1.SelfSubjectRulesReviewSpec{Namespace: space}}, metav1.CreateOptions{})
	return slices.DeleteFunc(review.Status.ResourceRules, func(rule authorizationv1.ResourceRule) bool {
		return slices.Contains([]string{"selfsubjectaccessreviews", "selfsubjectreviews", "clustertrustbundles"}, rule.Resources[0])
	}), err
}

// startManagerCache runs the reconcilers in this process, with every write a dry run, and returns their cache.
func startManagerCache() client.Reader {
	GinkgoHelper()
	settings := controllers.Config{Image: controllers.Image{Name: testcluster.Image, PullPolicy: corev1.PullIfNotPresent}}
	manager, err := ctrl.NewManager(cluster.Config, ctrl.Options{
		Scheme: api.Scheme(), Cache: controllers.CacheOptions(settings), Client: client.Options{DryRun: new(true)},
		Metrics: metricsserver.Options{BindAddress: "0"}, Controller: config.Controller{SkipNameValidation: new(true)},
	})
	Expect(err).NotTo(HaveOccurred())
	Expect(controllers.Setup(ctx, manager, settings)).To(Succeed())
	running, stop := context.WithCancel(ctx)
	stopped := make(chan error, 1)
	go func() { stopped <- manager.Start(running) }()
	DeferCleanup(func() error { stop(); return <-stopped })
	return manager.GetCache()
}

var _ = Describe("Access", Label("access"), func() {
	It("is restricted for the pods of the manager and of workers", func() {
		Expect(newProblem("p").create().solved()).To(Equal("9"))
		for _, space := range []string{namespace, onlyManager().Namespace} {
			Eventually(cluster.Kubectl).WithArguments(ctx, "", "get", "serviceaccount", "default", "--namespace", space).ShouldNot(BeEmpty())
			_, err := cluster.Kubectl(ctx, "", "run", "plain", "--image", testcluster.Image, "--dry-run=server", "--namespace", space)
			Expect(err).To(MatchError(ContainSubstring(`violates PodSecurity "restricted`)), "%s must enforce what its pods have met", space)
		}
	})

	It("of a worker's token is to its own run's objects alone", func() {
		r, other := launch("p", queued), newProblem("other").held()
		r.embedded()
		id, worker := r.run(), clientOf(namespace, r.job().Spec.Template.Spec.ServiceAccountName)
		rule := func(verbs []string, names ...string) OmegaMatcher {
			return And(HaveField("Resources", ConsistOf("configmaps")), HaveField("Verbs", ConsistOf(verbs)), HaveField("ResourceNames", ConsistOf(names)))
		}
		Eventually(rightsOf).WithArguments(worker, namespace).Should(ConsistOf(
			rule([]string{"get"}, id.Input(0), id.Handoff()),
			rule([]string{"get", "update"}, id.EmbedReport(0), id.Report(0), id.Journal()),
		))
		Expect(rightsOf(worker, testcluster.ManagerNamespace)).To(BeEmpty())

		read := func(name string) error {
			_, err := worker.CoreV1().ConfigMaps(namespace).Get(ctx, name, metav1.GetOptions{})
			return err
		}
		Expect(read(id.Input(0))).To(Succeed())
		Expect(read(other.run().Input(0))).To(MatchError(apierrors.IsForbidden, "IsForbidden"))

		By("ending with the run")
		admit(id.SampleJob())
		r.solved()
		expectGone(&corev1.ServiceAccount{ObjectMeta: metav1.ObjectMeta{Name: id.Identity(), Namespace: namespace}})
	})

	It("of the manager does not reach Secrets", func() {
		pod := onlyManager()
		manager := clientOf(pod.Namespace, pod.Spec.ServiceAccountName)
		for _, space := range []string{namespace, pod.Namespace} {
			Expect(rightsOf(manager, space)).To(And(Not(BeEmpty()),
				Not(ContainElement(HaveField("Resources", ContainElement(BeElementOf("secrets", "*")))))))
			_, err := manager.CoreV1().Secrets(space).List(ctx, metav1.ListOptions{})
			Expect(err).To(MatchError(apierrors.IsForbidden, "IsForbidden"))
		}
	})

	It("leaves the contents of others' objects out of the manager's cache", func() {
		// kubectl apply copies each object's content into an annotation.
		Expect(kubectl(`
{apiVersion: v1, kind: ConfigMap, metadata: {name: theirs, labels: {team: a}}, data: {key: content}}
---
apiVersion: batch/v1
kind: Job
metadata: {name: theirs}
spec:
  template:
    spec:
      restartPolicy: Never
      schedulingGates: [{name: example.com/never}]
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      containers: [{name: main, image: theirs, securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}}]
`, "apply", "--filename=-")).To(ContainSubstring("created"))
		Eventually(kubectl).WithArguments("", "get", "pods", "--output=name").Should(ContainSubstring("theirs"))
		p := newProblem("p").create()
		p.solved()
		cached, theirs := startManagerCache(), client.ObjectKey{Namespace: namespace, Name: "theirs"}

		var jobs batchv1.JobList
		Eventually(func() ([]batchv1.Job, error) {
			err := cached.List(ctx, &jobs, client.InNamespace(namespace))
			return jobs.Items, err
		}).Should(ConsistOf(HaveField("Name", p.job().Name)))

		file := &metav1.PartialObjectMetadata{TypeMeta: metav1.TypeMeta{APIVersion: "v1", Kind: "ConfigMap"}}
		Eventually(func() error { return cached.Get(ctx, theirs, file) }).Should(Succeed())
		Expect(file.ObjectMeta).To(And(HaveField("Annotations", BeEmpty()), HaveField("Labels", BeEmpty()), HaveField("ManagedFields", BeEmpty())))
		notCached := BeAssignableToTypeOf(&cache.ErrResourceNotCached{})
		Expect(cached.Get(ctx, theirs, &corev1.ConfigMap{})).To(notCached)
		Expect(cached.Get(ctx, theirs, &corev1.Secret{})).To(notCached)

		var pods corev1.PodList
		Eventually(func() error { return cached.List(ctx, &pods, client.InNamespace(namespace)) }).Should(Succeed())
		Expect(pods.Items).NotTo(ContainElement(HaveField("Name", HavePrefix("theirs"))))
	})
})
