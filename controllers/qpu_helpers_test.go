package controllers_test

import (
	"context"
	"net/http/httptest"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// token starts every token in the suite, good or bad.
const token = "DEV-5ec2e7"

// remote is a problem with an emulator of its own, on loopback, and a Secret of the problem's name.
type remote struct {
	problem
	qpu    *emulator.Emulator
	secret *corev1.Secret
}

// newRemote starts the emulator. The Butterfly's 18 variables fit chimera:6 and not chimera:1.
func newRemote(name, shape string) remote {
	GinkgoHelper()
	parsed, err := topology.Parse(shape)
	Expect(err).NotTo(HaveOccurred())
	qpu, err := emulator.New(emulator.Options{Topology: parsed, Token: token, Threads: 1})
	Expect(err).NotTo(HaveOccurred())
	server := httptest.NewServer(qpu)
	DeferCleanup(server.Close)
	DeferCleanup(qpu.Close)

	return remote{
		qpu: qpu,
		problem: newProblem(name).solver(v1alpha1.SolverSpec{
			Method: v1alpha1.MethodQPU, Formulation: v1alpha1.FormulationPaper, Reads: 128, QPU: &v1alpha1.QPUSpec{SecretName: name},
		}),
		secret: &corev1.Secret{
			ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace},
			StringData: map[string]string{run.KeyToken: token + "\n", run.KeyEndpoint: server.URL + emulator.BasePath},
		},
	}
}

// launch creates a problem that fits its QPU, after letting the spec change it.
func launch(name string, changes ...func(remote)) remote {
	GinkgoHelper()
	return newRemote(name, "chimera:6").start(changes...)
}

func (r remote) start(changes ...func(remote)) remote {
	GinkgoHelper()
	for _, change := range changes {
		change(r)
	}
	Expect(api.Create(ctx, r.secret)).To(Succeed())
	r.create()
	return r
}

func holding(r remote) { r.qpu.Hold() }

func withFallback(r remote) { r.Spec.Solver.QPU.Fallback = true }

// queued makes each Job wait for admit, so that a spec can act between the stages.
func queued(r remote) { r.Spec.Scheduling.QueueName = "batch" }

// admit does a batch queue's part.
func admit(name string) {
	GinkgoHelper()
	patchJob(name, `{"suspend":false}`)
}

// patchJob waits for a Job and changes its spec.
func patchJob(name, spec string) {
	GinkgoHelper()
	job := &batchv1.Job{ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace}}
	Eventually(func() error {
		return api.Patch(ctx, job, client.RawPatch(types.MergePatchType, []byte(`{"spec":`+spec+`}`)))
	}).Should(Succeed())
}

// embedded takes a queued problem as far as the QPU's pod, and returns what that will be given.
func (r remote) embedded() run.Handoff {
	GinkgoHelper()
	r.await(v1alpha1.PhaseQueued, v1alpha1.ReasonQueued)
	admit(r.run().EmbedJob())
	r.job()
	handoff, err := run.ReadHandoff(ctx, func(ctx context.Context, name string) (*corev1.ConfigMap, error) {
		return clients.CoreV1().ConfigMaps(namespace).Get(ctx, name, metav1.GetOptions{})
	}, r.run())
	Expect(err).NotTo(HaveOccurred())
	return handoff
}

// submitted waits until the status names a problem that is pending.
func (r remote) submitted() {
	GinkgoHelper()
	Eventually(func(g Gomega) {
		r.await(v1alpha1.PhaseAnnealing, v1alpha1.ReasonAnnealing)
		g.Expect(r.Status.QPU).To(HaveField("ProblemIDs", HaveLen(1)))
	}).Should(Succeed())
}

// pods lists the running pods of the sample Job.
func (r remote) pods() ([]corev1.Pod, error) {
	var pods corev1.PodList
	err := api.List(ctx, &pods, client.InNamespace(namespace), client.MatchingFields{"status.phase": "Running"},
		client.MatchingLabels{batchv1.JobNameLabel: r.run().SampleJob()})
	return pods.Items, err
}

func (r remote) pod() string {
	GinkgoHelper()
	var pods []corev1.Pod
	Eventually(func() (_ []corev1.Pod, err error) { pods, err = r.pods(); return pods, err }).Should(HaveLen(1))
	return pods[0].Name
}

func (r remote) kill() {
	GinkgoHelper()
	Expect(cluster.SignalPod(ctx, namespace, r.pod(), syscall.SIGKILL)).To(Succeed())
}

// pause suspends a problem and waits until its pod has gone.
func (r remote) pause() {
	GinkgoHelper()
	r.patch(`{"suspend":true}`)
	r.await(v1alpha1.PhaseQueued, v1alpha1.ReasonSuspended)
	Eventually(r.pods).Should(BeEmpty())
}

// states lists what has become of each problem that the emulator accepted.
func (r remote) states() []sapi.State {
	var states []sapi.State
	for _, submission := range r.qpu.Submissions() {
		states = append(states, submission.State)
	}
	return states
}

// expectPaidOnce waits for an answer that comes from exactly one problem.
func (r remote) expectPaidOnce() {
	GinkgoHelper()
	r.solved()
	Expect(r.states()).To(ConsistOf(sapi.Completed), r.Name)
	Expect(r.Status.QPU.ProblemIDs).To(ConsistOf(r.qpu.Submissions()[0].ID), r.Name)
	Expect(r.Status.Samples.Reads).To(BeEquivalentTo(r.Spec.Solver.Reads), r.Name)
}

func expectGone(object client.Object) {
	GinkgoHelper()
	Eventually(refresh).WithArguments(object).Should(MatchError(apierrors.IsNotFound, "IsNotFound"), object.GetName())
}

// expectNoToken looks everywhere but in Secrets.
func expectNoToken() {
	GinkgoHelper()
	objects, err := kubectl("", "get", "steiner,jobs,pods,configmaps,events", "-o", "yaml")
	Expect(err).NotTo(HaveOccurred())
	Expect(objects).NotTo(ContainSubstring(token))
	Expect(logs()).NotTo(ContainSubstring(token))
	Expect(cluster.ManagerLogs()).NotTo(ContainSubstring(token))
}
