package upgrade_test

import (
	"math"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

func TestAnUpgradeLosesNothingAndRepeatsNothing(t *testing.T) {
	c := startRelease(t)
	g := c.g

	t.Log("Under the release, solving one problem and leaving the others in flight")
	// No machine makes these reads, so the time limit ends the run, well after its first checkpoint.
	long := v1alpha1.SolverSpec{Method: v1alpha1.MethodQUBO, Reads: math.MaxInt32, TimeLimit: &metav1.Duration{Duration: 25 * time.Second}}
	annealing, resumed := c.create("annealing", long), c.create("resumed", long)
	solved := c.create("solved", v1alpha1.SolverSpec{Method: v1alpha1.MethodQUBO, Reads: 64})
	waiting := c.createOnHeldQPU("waiting", v1alpha1.FormulationTight)
	// Paper is one QUBO in every release, and the presolved Tight need not be.
	collected := c.createOnHeldQPU("collected", v1alpha1.FormulationPaper)
	presolved := c.createOnHeldQPU("presolved", v1alpha1.FormulationTight)
	remotes := []*problem{waiting, collected, presolved}

	// Frozen, they are still annealing however long the upgrade takes.
	for _, p := range []*problem{annealing, resumed} {
		g.Eventually(p.status).Should(HaveField("Samples", HaveValue(HaveField("Reads", BeNumerically(">", 0)))), p.Name)
		p.signal(syscall.SIGSTOP)
		g.Expect(p.status()).To(HaveField("Phase", v1alpha1.PhaseAnnealing), p.Name)
	}
	for _, p := range remotes {
		g.Eventually(p.status).Should(HaveField("QPU", HaveValue(HaveField("ProblemIDs", HaveLen(1)))), p.Name)
	}
	before, checkpoint := solved.awaitSolved(), resumed.Status.Samples.Reads
	runs := c.runs()

	t.Log("Upgrading")
	g.Expect(c.Upgrade(t.Context())).To(Succeed())

	t.Log("Replacing some of the old workers by new ones")
	// A new generation also has the new manager derive each run's hash and QUBO again.
	for _, p := range []*problem{solved, resumed, collected, presolved} {
		p.reschedule()
	}
	g.Eventually(resumed.worker).Should(HaveField("DeletionTimestamp", Not(BeNil())))
	resumed.signal(syscall.SIGKILL)
	for _, p := range []*problem{resumed, collected, presolved} {
		g.Eventually(p.searches).Should(HaveLen(2), p.Name)
		g.Expect(p.image()).To(Equal(testcluster.UpgradedImage), p.Name)
	}
	for _, p := range []*problem{annealing, waiting} {
		g.Expect(p.image()).To(Equal(testcluster.Image), p.Name)
	}

	t.Log("Letting them all finish")
	annealing.signal(syscall.SIGCONT)
	for _, p := range remotes {
		p.qpu.Release()
	}
	for _, p := range remotes {
		status := p.awaitSolved()
		paid := p.paidFor()
		g.Expect(paid).To(ConsistOf(HaveField("State", sapi.Completed)), p.Name)
		g.Expect(status.QPU.ProblemIDs).To(ContainElement(paid[0].ID), p.Name)
		g.Expect(status.QPU.AccessTime).To(HaveValue(HaveField("Duration", paid[0].AccessTime)), p.Name)
	}
	for _, p := range []*problem{waiting, collected} {
		g.Expect(p.qpu.Accepted()).To(Equal(1), p.Name)
		g.Expect(p.Status.Samples).To(HaveValue(HaveField("Reads", BeEquivalentTo(qpuReads))), p.Name)
	}
	annealing.awaitSolved()
	g.Expect(resumed.awaitSolved().Samples.Reads).To(BeNumerically(">", checkpoint))
	g.Expect(resumed.searches()).To(ConsistOf(ContainSubstring(`"resumed":false`), ContainSubstring(`"resumed":true`)))

	after := solved.awaitSolved()
	g.Expect(after.Solution).To(Equal(before.Solution))
	g.Expect(after.CompletionTime).To(Equal(before.CompletionTime))
	for _, p := range []*problem{solved, annealing, waiting} {
		g.Expect(p.searches()).To(HaveLen(1), p.Name)
	}
	g.Expect(c.runs()).To(Equal(runs), "no run is begun again")
	g.Expect(c.ManagerLogs()).NotTo(MatchRegexp(`panic|cannot \w+ resource`))
}
