package controllers_test

import (
	"encoding/json"
	"log/slog"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/operator/worker"
)

// held creates a problem whose run is ready but has no pods yet.
func (p problem) held() problem {
	GinkgoHelper()
	p.suspended().create().await(v1alpha1.PhaseQueued, v1alpha1.ReasonSuspended)
	return p
}

// finishShard does one shard's work in this process, on a small budget.
func (p problem) finishShard(shard int) {
	GinkgoHelper()
	task, err := run.ParseTask(p.job().Spec.Template.Spec.Containers[0].Args[2])
	Expect(err).NotTo(HaveOccurred())
	task.Solver.Reads = min(task.Solver.Reads, 1024)
	Expect(worker.Run(ctx, clients.CoreV1(), task, shard, slog.New(slog.DiscardHandler))).To(Succeed())
}

// crash ends a shard's pod as a Go panic would, with the exit code that is not retried.
func crash(shard int) {
	GinkgoHelper()
	Expect(cluster.SignalPod(ctx, namespace, podOfShard(shard).Name, syscall.SIGQUIT)).To(Succeed())
}

var _ = Describe("A run with a fault", func() {
	It("keeps a finished shard through the loss of its Job and of the other shard", func() {
		p := newProblem("p").endless().shards(2).held()
		p.finishShard(0)
		first := p.job()
		Expect(api.Delete(ctx, first, client.PropagationPolicy(metav1.DeletePropagationBackground))).To(Succeed())
		Eventually(func() bool { return p.job().UID != first.UID }).Should(BeTrue())

		p.patch(`{"suspend":false}`)
		Eventually(searches).Should(Equal(1))
		crash(1)
		Expect(p.await(v1alpha1.PhaseSolved, v1alpha1.ReasonShardsLost)).To(ContainSubstring("1 of 2 shards finished; shard 1"))
		Expect(p.tree()).To(ConsistOf("1-5@1", "5-2@2", "2-3@3"))
		Expect(searches()).To(Equal(1), "the finished shard must not search again")
	})

	It("fails if no shard gives a result, and runs again when its AnnealJob is deleted", func() {
		holdReports("p")
		p := newProblem("p").sampled().create()
		Eventually(searches).Should(Equal(1))
		crash(0)
		Expect(p.await(v1alpha1.PhaseFailed, v1alpha1.ReasonShardsFailed)).To(ContainSubstring("shard 0"))

		Expect(api.Delete(ctx, newAnnealJob(p.Status.AnnealJob))).To(Succeed())
		p.await(v1alpha1.PhaseAnnealing, v1alpha1.ReasonAnnealing)
	})

	It("saves its best when a pod is evicted, and does not count that as a failure", func() {
		p := newProblem("p").endless().create()
		Eventually(searches).Should(Equal(1))
		p.await(v1alpha1.PhaseAnnealing, v1alpha1.ReasonAnnealing)
		eviction := &policyv1.Eviction{ObjectMeta: metav1.ObjectMeta{Name: podOfShard(0).Name}}
		Expect(clients.CoreV1().Pods(namespace).EvictV1(ctx, eviction)).To(Succeed())
		Eventually(p.costSoFar).WithArguments(v1alpha1.PhaseAnnealing, v1alpha1.ReasonAnnealing).ShouldNot(BeNil())
		Eventually(logs).Should(ContainSubstring(`"resumed":true`))
		Expect(p.job().Status.Failed).To(BeZero())
	})

	It("fails at once when a shard's self-check does", func() {
		p := newProblem("p").endless().shards(3).held()
		p.finishShard(0)
		stored, report := newConfigMap(p.run().Report(1)), run.NewReport(p.run(), 1, run.StateFailed)
		report.Error, report.Contradiction = "the bound 10 is above a tree of cost 9", true
		Expect(refresh(stored)).To(Succeed())
		Expect(report.Store(stored)).To(Succeed())
		Expect(api.Update(ctx, stored)).To(Succeed())
		Expect(p.await(v1alpha1.PhaseFailed, v1alpha1.ReasonShardsFailed)).To(ContainSubstring("shard 1: " + report.Error))
		Expect(p.Status.LowerBound).To(BeNil())
	})

	It("ignores corrupt and forged reports, which the real workers then replace", func() {
		// The donor's tree is cheaper than any that the other problem has, but too deep for it.
		donor := newProblem("donor").endless().shards(2).held()
		donor.finishShard(0)
		stolen := newConfigMap(donor.run().Report(0))
		Expect(refresh(stolen)).To(Succeed())
		original, err := run.ReadReport(stolen, donor.run(), 0)
		Expect(err).NotTo(HaveOccurred())

		p := newProblem("p").depth(2).sampled().shards(3).held()
		for shard, result := range []json.RawMessage{original.Result, json.RawMessage(`{}`), nil} {
			stored, report := newConfigMap(p.run().Report(shard)), run.NewReport(p.run(), shard, run.StateFinal)
			report.Result = result
			Expect(refresh(stored)).To(Succeed())
			Expect(report.Store(stored)).To(Succeed())
			if result == nil {
				stored.BinaryData[run.ReportKey] = []byte("corrupt")
			}
			Expect(api.Update(ctx, stored)).To(Succeed())
		}
		Consistently(p.costSoFar).WithArguments(v1alpha1.PhaseQueued, v1alpha1.ReasonSuspended).Should(BeNil())

		p.patch(`{"suspend":false}`)
		Expect(p.solved()).To(Equal("14"))
	})

	It("restores its input and reports when they are deleted", func() {
		p := newProblem("p").held()
		Expect(api.Delete(ctx, newConfigMap(p.run().Input(0)))).To(Succeed())
		Expect(api.Delete(ctx, newConfigMap(p.run().Report(0)))).To(Succeed())
		p.patch(`{"suspend":false}`)
		Expect(p.solved()).To(Equal("9"))
	})

	It("is ended by one shard's proof", func() {
		// With one tree only, there is nothing to search for.
		p := newProblem("p").terminals("1").solver(v1alpha1.SolverSpec{Shards: 3}).held()
		p.finishShard(1)
		Expect(p.solved()).To(Equal("0"))
		Expect(p.Status.Optimal).To(BeTrue())
		Expect(p.Status.Shards).To(Equal(&v1alpha1.ShardStatus{Total: 3, Finished: 1}))
		Eventually(names).WithArguments(&batchv1.JobList{}).Should(BeEmpty())
		expectNoScratch()
	})
})
