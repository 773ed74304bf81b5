package controllers_test

import (
	"fmt"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/steiner-operator/steiner/api/v1alpha1"
)

// submit tries to create a resource from the YAML of its spec, which Go's types could not always express.
func submit(kind, spec string) error {
	GinkgoHelper()
	object := &unstructured.Unstructured{}
	text := fmt.Sprintf("{apiVersion: %s, kind: %s, metadata: {name: p, namespace: %s}, spec: {%s}}", v1alpha1.GroupVersion, kind, namespace, spec)
	Expect(yaml.Unmarshal([]byte(text), object)).To(Succeed())
	return api.Create(ctx, object, client.DryRunAll)
}

var _ = Describe("A SteinerProblem's input", func() {
	It("is refused by the schema where it could not be decoded or makes no sense", func() {
		const good = "graph: {edges: [{from: 1, to: b, cost: 2.5}]}, maxDepth: 2, terminals: [b], solver: {timeLimit: 1m30s}, " +
			"scheduling: {resources: {limits: {cpu: 2, memory: 1Gi}}}"
		Expect(submit(v1alpha1.SteinerProblemKind, good)).To(Succeed())
		for _, bad := range []struct{ old, with, cause string }{
			{"2.5", "cheap", "cost"},
			{"2.5", "true", "cost"},
			{"2.5", "[]", "cost"},
			{"2.5", "{euro: 1}", "cost"},
			{"to: b", "to: NO", "edges[0].to"},
			{"to: b", "to: 1.5", "edges[0].to"},
			{"[b]", "[yes]", "terminals[0]"},
			{"1m30s", "soon", "timeLimit"},
			{"1m30s", "0s", "positive duration"},
			{"1m30s", "9999999999h", "timeLimit"},
			{"1Gi", `"1e1.5"`, "memory"},
			{"maxDepth: 2", "maxDepth: 0", "maxDepth"},
			{"timeLimit: 1m30s", "gap: '0.01'", "gap"},
			{"maxDepth: 2", "maxDepth: 4294967296", "maxDepth"},
			{"maxDepth: 2", "maxDepth: 2, spanning: true", "terminals or spanning"},
			{"timeLimit: 1m30s", "shards: 257", "shards"},
			{"graph: {", "graph: {configMapRef: {name: a}, ", "exactly one"},
		} {
			spec := strings.Replace(good, bad.old, bad.with, 1)
			Expect(submit(v1alpha1.SteinerProblemKind, spec)).To(MatchError(ContainSubstring(bad.cause)), spec)
		}
	})

	It("has a status that reads as in progress from the first instant", func() {
		Expect(newProblem("p").suspended().create().Status.ObservedGeneration).To(BeEquivalentTo(-1))
	})

	DescribeTable("is named in a condition, with no pod started, when it is at fault",
		func(p problem, phase v1alpha1.Phase, reason string, causes ...string) {
			message := p.create().await(phase, reason)
			for _, cause := range causes {
				Expect(message).To(ContainSubstring(cause))
			}
			Expect(names(&v1alpha1.AnnealJobList{})).To(BeEmpty())
		},
		Entry("an unknown root", newProblem("p").root("Atlantis"), v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, "root", "Atlantis"),
		Entry("an unknown terminal", newProblem("p").terminals("3", "Mu"), v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, "terminal", "Mu"),
		Entry("a negative cost", newProblem("p").edges(butterflyEdges+", 2 4 -7"), v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput, "negative", "-7"),
		Entry("a terminal too far away", newProblem("p").depth(1), v1alpha1.PhaseInfeasible, v1alpha1.ReasonInfeasible, `terminal "3"`, "works is 2"),
		Entry("a disconnected terminal", newProblem("p").edges("1 3 1, 4 5 1"), v1alpha1.PhaseInfeasible, v1alpha1.ReasonInfeasible, `terminal "5"`),
	)

	It("follows its ConfigMap from missing to wrong, right, edited and deleted", func() {
		p := newProblem("p").from("graph").create()
		Expect(p.await(v1alpha1.PhasePending, v1alpha1.ReasonConfigMapNotFound)).To(ContainSubstring(`"graph"`))

		file := newConfigMap("graph")
		Expect(api.Create(ctx, file)).To(Succeed())
		p.await(v1alpha1.PhasePending, v1alpha1.ReasonKeyNotFound)

		write := func(text string) {
			file.Data = map[string]string{"butterfly.stp": text}
			Expect(api.Update(ctx, file)).To(Succeed())
		}
		write(strings.Replace(butterflySTP, "E 2 3 3", "E 2 3 three", 1))
		Expect(p.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)).To(ContainSubstring("butterfly.stp"))

		write(butterflySTP)
		Expect(p.solved()).To(Equal("9"))

		write(strings.Replace(butterflySTP, "E 3 5 10", "E 3 5 1", 1))
		Eventually(p.solved).Should(Equal("5"))
		Eventually(names).WithArguments(&v1alpha1.AnnealJobList{}).Should(ConsistOf(p.Status.AnnealJob))

		Expect(api.Delete(ctx, file)).To(Succeed())
		Consistently(p.solved).Should(Equal("5"))
	})
})
