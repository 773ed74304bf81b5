package controllers_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// leader returns who holds the managers' lease. Each process has its own identity.
func leader() (string, error) {
	lease, err := clients.CoordinationV1().Leases(testcluster.ManagerNamespace).Get(ctx, "manager.steiner-operator.io", metav1.GetOptions{})
	if err != nil || lease.Spec.HolderIdentity == nil {
		return "", err
	}
	return *lease.Spec.HolderIdentity, nil
}

func managerReplicas() ([]corev1.Pod, error) {
	pods, err := clients.CoreV1().Pods(testcluster.ManagerNamespace).List(ctx, metav1.ListOptions{LabelSelector: testcluster.ManagerSelector})
	return pods.Items, err
}

// scaleManager returns once so many replicas exist and are ready.
func scaleManager(replicas int) {
	GinkgoHelper()
	Expect(cluster.Kubectl(ctx, "", "scale", "deployment", testcluster.ManagerDeployment, "--namespace", testcluster.ManagerNamespace,
		"--replicas", strconv.Itoa(replicas))).To(ContainSubstring("scaled"))
	unready := Not(HaveField("Status.ContainerStatuses", ConsistOf(HaveField("Ready", true))))
	Eventually(managerReplicas).Should(And(HaveLen(replicas), Not(ContainElement(unready))))
}

// freezeManager stops a manager where it is. wake sends it the signal, at the end of the spec if not before.
func freezeManager(signal syscall.Signal, pod corev1.Pod) (wake func()) {
	GinkgoHelper()
	Expect(cluster.SignalPod(ctx, pod.Namespace, pod.Name, syscall.SIGSTOP)).To(Succeed())
	wake = sync.OnceFunc(func() { Expect(cluster.SignalPod(ctx, pod.Namespace, pod.Name, signal)).To(Succeed()) })
	DeferCleanup(wake)
	return wake
}

func onlyManager() corev1.Pod {
	GinkgoHelper()
	var pods []corev1.Pod
	Eventually(func() (_ []corev1.Pod, err error) { pods, err = managerReplicas(); return pods, err }).Should(HaveLen(1))
	return pods[0]
}

// behindGate keeps a QPU from answering anything until open is called.
func behindGate(r remote) (open func()) {
	gate := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		<-gate
		r.qpu.ServeHTTP(response, request)
	}))
	open = sync.OnceFunc(func() { close(gate) })
	DeferCleanup(server.Close)
	DeferCleanup(open)
	r.secret.StringData[run.KeyEndpoint] = server.URL + emulator.BasePath
	return open
}

func awaitCompletion(job *batchv1.Job) {
	GinkgoHelper()
	Eventually(func() (*metav1.Time, error) { err := refresh(job); return job.Status.CompletionTime, err }).ShouldNot(BeNil())
}

// Each spec has a problem in every state that matters, since a new leader has to wait for the old one's lease.
var _ = Describe("No result is lost and no work repeated", Label("outage"), func() {
	It("when the manager is killed, in whatever phase", func() {
		By("bringing a problem to each phase, and to each step around Solved")
		liftReports := holdReports("annealing")
		liftSteps := refuse(`request.resource.resource == 'steinerproblems' && request.name == 'unpublished' && object.status.phase == 'Solved' ||
			request.operation == 'DELETE' && request.name.startsWith('uncleaned')`)
		pending := newProblem("pending").sampled().from("late").create()
		waiting := newProblem("queued").sampled().inQueue("batch").create()
		embedding := newRemote("embedding", "chimera:6")
		openQPU := behindGate(embedding)
		embedding.start()
		submitted := launch("submitted", holding)
		annealing := newProblem("annealing").sampled().shards(2).create()
		unseen := newProblem("unseen").sampled().inQueue("batch").create()
		unpublished := newProblem("unpublished").sampled().create()
		uncleaned := newProblem("uncleaned").sampled().create()
		solved := newProblem("solved").sampled().create()

		pending.await(v1alpha1.PhasePending, v1alpha1.ReasonConfigMapNotFound)
		waiting.await(v1alpha1.PhaseQueued, v1alpha1.ReasonQueued)
		embedding.await(v1alpha1.PhaseEmbedding, v1alpha1.ReasonEmbedding)
		submitted.submitted()
		annealing.searching(2).finishShard(0)
		unseen.await(v1alpha1.PhaseQueued, v1alpha1.ReasonQueued)
		Eventually(func() (string, error) {
			err := refresh(unpublished.SteinerProblem)
			return unpublished.Status.AnnealJob, err
		}).ShouldNot(BeEmpty())
		answered := newAnnealJob(unpublished.Status.AnnealJob)
		await(answered, &answered.Status.RunStatus, v1alpha1.PhaseSolved, v1alpha1.ReasonSolved)
		uncleaned.solved()
		solved.solved()
		version := solved.ResourceVersion

		By("letting a Job finish and be deleted, and a problem arrive, unseen by the manager")
		old, err := leader()
		Expect(err).NotTo(HaveOccurred())
		finished := unseen.job()
		kill := freezeManager(syscall.SIGKILL, onlyManager())
		admit(finished.Name)
		awaitCompletion(finished)
		Expect(api.Delete(ctx, finished, client.PropagationPolicy(metav1.DeletePropagationBackground))).To(Succeed())
		fresh := newProblem("fresh").sampled().create()
		kill()
		liftSteps()
		Eventually(leader).Should(And(Not(BeEmpty()), Not(Equal(old))))

		By("letting them all go on")
		fresh.solved()
		liftReports()
		createFile("late", "butterfly.stp", []byte(butterflySTP))
		admit(waiting.job().Name)
		openQPU()
		submitted.qpu.Release()

		for _, p := range []problem{fresh, pending, waiting, unseen, unpublished, uncleaned, solved} {
			p.expectSolvedOnce("9", 1)
			Expect(p.podsStarted()).To(Equal(1), p.Name)
		}
		annealing.expectSolvedOnce("9", 2)
		for _, r := range []remote{embedding, submitted} {
			r.expectPaidOnce()
			Expect(r.podsStarted()).To(Equal(2), "one pod to embed %s, and one to sample it", r.Name)
		}
		Expect(solved.ResourceVersion).To(Equal(version))
		expectNoScratch()
	})

	It("when another replica takes over, and the old leader wakes up", func() {
		lift := holdReports("running")
		running, solved := newProblem("running").sampled().shards(2).create(), newProblem("solved").sampled().create()
		running.searching(2).finishShard(0)
		solved.solved()
		version, first := solved.ResourceVersion, onlyManager()
		old, err := leader()
		Expect(err).NotTo(HaveOccurred())

		DeferCleanup(scaleManager, 1)
		scaleManager(2)
		Expect(leader()).To(Equal(old))
		wake := freezeManager(syscall.SIGCONT, first)
		fresh := newProblem("fresh").sampled().create()
		fresh.solved()
		Expect(leader()).NotTo(Equal(old))
		lift()
		running.solved()

		By("waking the old leader, whose cache still shows unfinished runs, until it finds its lease gone")
		wake()
		restarts := first.Status.ContainerStatuses[0].RestartCount
		Eventually(func() (int32, error) {
			err := refresh(&first)
			return first.Status.ContainerStatuses[0].RestartCount, err
		}).
			Should(BeNumerically(">", restarts))
		running.expectSolvedOnce("9", 2)
		fresh.expectSolvedOnce("9", 1)
		solved.expectSolvedOnce("9", 1)
		Expect(solved.ResourceVersion).To(Equal(version))
		expectNoScratch()
	})

	It("when the API server crashes", func() {
		lift := holdReports("running")
		running, submitted := newProblem("running").sampled().shards(2).create(), launch("submitted", holding)
		solved := newProblem("solved").sampled().create()
		running.searching(2)
		submitted.submitted()
		solved.solved()
		version := solved.ResourceVersion

		expectCleanManagerLogs()
		// A server that is starting refuses everyone until it has read its roles.
		DeferCleanup(excuseManagerLogs)
		Expect(cluster.StopAPIServer(ctx)).To(Succeed())
		restart := sync.OnceValue(func() error { return cluster.StartAPIServer(ctx) })
		DeferCleanup(restart)
		submitted.qpu.Release()
		Eventually(running.podLogs).Should(ContainSubstring("connection refused"))
		Expect(restart()).To(Succeed())
		lift()

		running.expectSolvedOnce("9", 2)
		submitted.expectPaidOnce()
		Expect(submitted.podsStarted()).To(Equal(2))
		newProblem("fresh").sampled().create().expectSolvedOnce("9", 1)
		solved.expectSolvedOnce("9", 1)
		Expect(solved.ResourceVersion).To(Equal(version))
		expectNoScratch()
	})
})
