package upgrade_test

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

const (
	namespace = "default"
	qpuReads  = 128
)

type cluster struct {
	*testcluster.Cluster
	t   *testing.T
	g   *WithT
	api client.Client
}

func startRelease(t *testing.T) *cluster {
	t.Helper()
	if testing.Short() {
		t.Skip("the test starts a cluster")
	}
	started, err := testcluster.Start(t.Context(), testcluster.Options{Released: true})
	if errors.Is(err, testcluster.ErrNoRelease) {
		t.Skip(err)
	}
	c := &cluster{Cluster: started, t: t, g: NewWithT(t)}
	c.g.Expect(err).NotTo(HaveOccurred())
	// Generous, since nothing here measures speed.
	c.g.SetDefaultEventuallyTimeout(2 * time.Minute)
	c.g.SetDefaultEventuallyPollingInterval(200 * time.Millisecond)
	t.Cleanup(func() {
		if t.Failed() {
			objects, _ := c.Kubectl(context.WithoutCancel(t.Context()), "", "get", "steiner,jobs,pods,events", "--output", "wide")
			pods, _ := c.PodLogs(namespace, "*")
			t.Log(objects, pods)
		}
		c.g.Expect(c.Stop()).To(Succeed())
	})

	scheme := runtime.NewScheme()
	c.g.Expect(errors.Join(corev1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme))).To(Succeed())
	c.api, err = client.New(c.Config, client.Options{Scheme: scheme})
	c.g.Expect(err).NotTo(HaveOccurred())
	return c
}

// runs returns the UID of each AnnealJob, by name.
func (c *cluster) runs() map[string]types.UID {
	c.t.Helper()
	var jobs v1alpha1.AnnealJobList
	c.g.Expect(c.api.List(c.t.Context(), &jobs)).To(Succeed())
	uids := map[string]types.UID{}
	for _, job := range jobs.Items {
		uids[job.Name] = job.UID
	}
	return uids
}

// problem is the paper's Butterfly, whose optimum is 9.
type problem struct {
	v1alpha1.SteinerProblem
	c   *cluster
	qpu *emulator.Emulator
}

func (c *cluster) create(name string, solver v1alpha1.SolverSpec) *problem {
	c.t.Helper()
	p := &problem{c: c}
	sample, err := os.ReadFile(filepath.Join(c.Root, "config", "samples", "butterfly-depth3.yaml"))
	c.g.Expect(errors.Join(err, yaml.Unmarshal(sample, &p.SteinerProblem))).To(Succeed())
	p.Name, p.Namespace, p.Spec.Solver = name, namespace, solver
	c.g.Expect(c.api.Create(c.t.Context(), &p.SteinerProblem)).To(Succeed())
	return p
}

// createOnHeldQPU gives a problem an emulator of its own, on loopback, which keeps what it is sent waiting.
func (c *cluster) createOnHeldQPU(name string, formulation v1alpha1.Formulation) *problem {
	c.t.Helper()
	const token = "DEV-5ec2e7"
	shape, err := topology.Parse("chimera:6")
	c.g.Expect(err).NotTo(HaveOccurred())
	qpu, err := emulator.New(emulator.Options{Topology: shape, Token: token, Threads: 1})
	c.g.Expect(err).NotTo(HaveOccurred())
	qpu.Hold()
	server := httptest.NewServer(qpu)
	c.t.Cleanup(server.Close)
	c.t.Cleanup(qpu.Close)
	c.g.Expect(c.api.Create(c.t.Context(), &corev1.Secret{
		ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace},
		StringData: map[string]string{run.KeyToken: token, run.KeyEndpoint: server.URL + emulator.BasePath},
	})).To(Succeed())

	p := c.create(name, v1alpha1.SolverSpec{
		Method: v1alpha1.MethodQPU, Formulation: formulation, Reads: qpuReads, QPU: &v1alpha1.QPUSpec{SecretName: name},
	})
	p.qpu = qpu
	return p
}

func (p *problem) status() (v1alpha1.SteinerProblemStatus, error) {
	var stored v1alpha1.SteinerProblem
	err := p.c.api.Get(p.c.t.Context(), client.ObjectKeyFromObject(p), &stored)
	if err == nil {
		p.SteinerProblem = stored
	}
	return p.Status, err
}

func (p *problem) awaitSolved() v1alpha1.SteinerProblemStatus {
	p.c.t.Helper()
	p.c.g.Eventually(p.status).Should(And(
		HaveField("ObservedGeneration", p.Generation), HaveField("Phase", BeElementOf(v1alpha1.PhaseSolved, v1alpha1.PhaseFailed))), p.Name)
	p.c.g.Expect(p.Status).To(And(
		HaveField("Phase", v1alpha1.PhaseSolved), HaveField("Cost", HaveValue(BeEquivalentTo("9"))), HaveField("Shards.Finished", BeEquivalentTo(1))), p.Name)
	return p.Status
}

// reschedule changes the spec in a way that replaces an unfinished run's Job, and keeps the run.
func (p *problem) reschedule() {
	p.c.t.Helper()
	patch := client.RawPatch(types.MergePatchType, []byte(`{"spec":{"scheduling":{"nodeSelector":{"kubernetes.io/os":"linux"}}}}`))
	p.c.g.Expect(p.c.api.Patch(p.c.t.Context(), &p.SteinerProblem, patch)).To(Succeed())
}

// worker returns the one running pod that samples.
func (p *problem) worker() (*corev1.Pod, error) {
	var pods corev1.PodList
	err := p.c.api.List(p.c.t.Context(), &pods, client.MatchingLabels{run.LabelProblem: string(p.UID)},
		client.MatchingFields{"status.phase": "Running"})
	if err != nil || len(pods.Items) != 1 {
		return nil, errors.Join(err, fmt.Errorf("%s has %d running pods", p.Name, len(pods.Items)))
	}
	return &pods.Items[0], nil
}

func (p *problem) awaitWorker() *corev1.Pod {
	p.c.t.Helper()
	var pod *corev1.Pod
	p.c.g.Eventually(func() (err error) {
		pod, err = p.worker()
		return err
	}).Should(Succeed())
	return pod
}

func (p *problem) image() string {
	p.c.t.Helper()
	return p.awaitWorker().Spec.Containers[0].Image
}

func (p *problem) signal(signal syscall.Signal) {
	p.c.t.Helper()
	p.c.g.Expect(p.c.SignalPod(p.c.t.Context(), namespace, p.awaitWorker().Name, signal)).To(Succeed())
}

var solving = regexp.MustCompile(`"msg":"Solving".*`)

// searches returns a line for each pod, past or present, that began to sample.
func (p *problem) searches() ([]string, error) {
	logs, err := p.c.PodLogs(namespace, p.Name+"-*-sample-*")
	return solving.FindAllString(logs, -1), err
}

// paidFor returns the problems that the emulator accepted and that were not withdrawn in time.
func (p *problem) paidFor() []emulator.Submission {
	return slices.DeleteFunc(p.qpu.Submissions(), func(sent emulator.Submission) bool { return sent.State == sapi.Cancelled })
}
