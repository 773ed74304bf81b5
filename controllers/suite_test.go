package controllers_test

import (
	"context"
	"fmt"
	"regexp"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/controllers"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// Each process of the suite has a real cluster, where the manager runs as it is shipped. So a spec
// may stop the manager or the API server while others run. Each spec has its own namespace.
var (
	cluster   *testcluster.Cluster
	api       client.Client
	clients   *kubernetes.Clientset
	namespace string
	ctx       = context.Background()
)

func TestControllers(t *testing.T) {
	if testing.Short() {
		t.Skip("the suite starts a cluster")
	}
	RegisterFailHandler(Fail)
	// Generous, since nothing here measures speed.
	SetDefaultEventuallyTimeout(2 * time.Minute)
	SetDefaultEventuallyPollingInterval(100 * time.Millisecond)
	SetDefaultConsistentlyDuration(time.Second)
	SetDefaultConsistentlyPollingInterval(100 * time.Millisecond)
	RunSpecs(t, "Controllers")
}

func startCluster(options testcluster.Options) {
	GinkgoHelper()
	var err error
	cluster, err = testcluster.Start(ctx, options)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(cluster.Stop)
}

// The first process builds the binary for all. Ginkgo cleans up after it last.
var _ = SynchronizedBeforeSuite(func() []byte {
	startCluster(testcluster.Options{})
	return []byte(cluster.Steiner)
}, func(steiner []byte) {
	if cluster == nil {
		startCluster(testcluster.Options{Steiner: string(steiner)})
	}
	ctrl.SetLogger(GinkgoLogr)

	scheme, err := controllers.NewScheme()
	Expect(err).NotTo(HaveOccurred())
	api, err = client.New(cluster.Config, client.Options{Scheme: scheme})
	Expect(err).NotTo(HaveOccurred())
	clients, err = kubernetes.NewForConfig(cluster.Config)
	Expect(err).NotTo(HaveOccurred())
})

var (
	// Retries would hide a panic or a missing permission from every spec.
	panicked = regexp.MustCompile(`.*panic.*`)
	refused  = regexp.MustCompile(`.*cannot \w+ resource.*`)
	// excused are the refusals that a spec has caused.
	excused []string
)

func managerLogLines(pattern *regexp.Regexp) []string {
	GinkgoHelper()
	text, err := cluster.ManagerLogs()
	Expect(err).NotTo(HaveOccurred())
	return pattern.FindAllString(text, -1)
}

func excuseManagerLogs() { excused = managerLogLines(refused) }

func expectCleanManagerLogs() {
	GinkgoHelper()
	Expect(managerLogLines(panicked)).To(BeEmpty())
	Expect(managerLogLines(refused)).To(ConsistOf(excused))
}

var _ = AfterSuite(func() {
	if cluster != nil {
		expectCleanManagerLogs()
	}
})

var _ = BeforeEach(func() {
	space := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "spec-",
		Labels:       map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}}
	Expect(api.Create(ctx, space)).To(Succeed())
	namespace = space.Name
})

var _ = AfterEach(func() {
	if CurrentSpecReport().Failed() {
		objects, _ := cluster.Kubectl(ctx, "", "get", "steiner,jobs,pods,configmaps,events", "-n", namespace, "-o", "wide")
		pods, _ := cluster.PodLogs(namespace, "*")
		manager, _ := cluster.ManagerLogs()
		const tail = 4000
		fmt.Fprintln(GinkgoWriter, objects, pods, manager[max(0, len(manager)-tail):])
	}
	// Deleting the namespace would keep the control plane busy for longer.
	for _, object := range []client.Object{newProblem("").SteinerProblem, newAnnealJob("")} {
		Expect(api.DeleteAllOf(ctx, object, client.InNamespace(namespace))).To(Succeed())
	}
})
