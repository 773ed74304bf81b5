package controllers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

const (
	butterflyEdges = "1 4 1, 1 5 4, 2 3 3, 2 5 2, 3 5 10, 4 5 5"
	butterflySTP   = `33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 5
Edges 6
E 1 4 1
E 1 5 4
E 2 3 3
E 2 5 2
E 3 5 10
E 4 5 5
END
SECTION Terminals
Terminals 3
T 1
T 3
T 5
END
EOF
`
)

// problem builds a SteinerProblem. It starts as the paper's Butterfly at depth 3, whose optimum is 9.
type problem struct{ *v1alpha1.SteinerProblem }

func newProblem(name string) problem {
	p := problem{&v1alpha1.SteinerProblem{ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace}}}
	p.Spec.Root = "1"
	return p.edges(butterflyEdges).terminals("3", "5").depth(3).solver(v1alpha1.SolverSpec{Reads: 8, Sweeps: 100})
}

// edges takes "from to cost" triples between commas.
func (p problem) edges(list string) problem {
	p.Spec.Graph = v1alpha1.Graph{}
	for triple := range strings.SplitSeq(list, ",") {
		f := strings.Fields(triple)
		p.Spec.Graph.Edges = append(p.Spec.Graph.Edges,
			v1alpha1.Edge{From: v1alpha1.Vertex(f[0]), To: v1alpha1.Vertex(f[1]), Cost: v1alpha1.Decimal(f[2])})
	}
	return p
}

// from takes the graph and the terminals from a ConfigMap's only key.
func (p problem) from(configMap string) problem {
	p.Spec.Graph = v1alpha1.Graph{ConfigMapRef: &v1alpha1.ConfigMapKeyRef{Name: configMap}}
	return p.terminals()
}

func (p problem) root(root v1alpha1.Vertex) problem { p.Spec.Root = root; return p }

func (p problem) terminals(all ...v1alpha1.Vertex) problem { p.Spec.Terminals = all; return p }

func (p problem) spanning() problem { p.Spec.Spanning = true; return p.terminals() }

func (p problem) depth(depth int32) problem { p.Spec.MaxDepth = depth; return p }

func (p problem) solver(solver v1alpha1.SolverSpec) problem { p.Spec.Solver = solver; return p }

func (p problem) shards(shards int32) problem { p.Spec.Solver.Shards = shards; return p }

func (p problem) suspended() problem { p.Spec.Suspend = true; return p }

// sampled flips the bits of the paper's QUBO, so that every shard has reads to add.
func (p problem) sampled() problem {
	return p.solver(v1alpha1.SolverSpec{Method: v1alpha1.MethodQUBO, Formulation: v1alpha1.FormulationPaper, Reads: 1024, Sweeps: 200})
}

// endless samples until it is stopped.
func (p problem) endless() problem {
	p = p.sampled()
	p.Spec.Solver.Reads = math.MaxInt32
	return p
}

// random replaces the graph by a seeded connected one.
func (p problem) random(vertices int) problem {
	source := rand.New(rand.NewPCG(1, 2))
	var triples []string
	for v := 2; v <= vertices; v++ {
		triples = append(triples, fmt.Sprint(1+source.IntN(v-1), v, 1+source.IntN(99)))
	}
	return p.edges(strings.Join(triples, ","))
}

func (p problem) create() problem {
	GinkgoHelper()
	p.Namespace = namespace
	Expect(api.Create(ctx, p.SteinerProblem)).To(Succeed())
	return p
}

func (p problem) patch(spec string) {
	GinkgoHelper()
	Expect(api.Patch(ctx, p.SteinerProblem, client.RawPatch(types.MergePatchType, []byte(`{"spec":`+spec+`}`)))).To(Succeed())
}

// await waits until the status describes the current generation with a phase and a reason, and returns its message.
func (p problem) await(phase v1alpha1.Phase, reason string) string {
	GinkgoHelper()
	return await(p.SteinerProblem, &p.Status.RunStatus, phase, reason)
}

// solved waits for an answer and returns its cost.
func (p problem) solved() string {
	GinkgoHelper()
	p.await(v1alpha1.PhaseSolved, v1alpha1.ReasonSolved)
	return p.Status.Cost.String()
}

// costSoFar waits like await, and returns the cost that is shown, if any.
func (p problem) costSoFar(phase v1alpha1.Phase, reason string) *v1alpha1.Decimal {
	GinkgoHelper()
	p.await(phase, reason)
	return p.Status.Cost
}

// tree returns the answer's edges as "from-to@depth".
func (p problem) tree() []string {
	edges := make([]string, len(p.Status.Tree))
	for i, edge := range p.Status.Tree {
		edges[i] = fmt.Sprintf("%s-%s@%d", edge.From, edge.To, edge.Depth)
	}
	return edges
}

// run returns the ID of the problem's current run, as of the last wait.
func (p problem) run() run.ID {
	GinkgoHelper()
	job := newAnnealJob(p.Status.AnnealJob)
	Expect(refresh(job)).To(Succeed())
	return run.NewID(job.Name, job.UID)
}

// job waits for the current run's Job.
func (p problem) job() *batchv1.Job {
	GinkgoHelper()
	job := &batchv1.Job{ObjectMeta: metav1.ObjectMeta{Name: p.run().SampleJob(), Namespace: namespace}}
	Eventually(refresh).WithArguments(job).Should(Succeed())
	return job
}

func newAnnealJob(name string) *v1alpha1.AnnealJob {
	return &v1alpha1.AnnealJob{ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace}}
}

func newConfigMap(name string) *corev1.ConfigMap {
	return &corev1.ConfigMap{ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: namespace}}
}

func createFile(name, key string, content []byte) {
	GinkgoHelper()
	file := newConfigMap(name)
	file.BinaryData = map[string][]byte{key: content}
	Expect(api.Create(ctx, file)).To(Succeed())
}

func refresh(object client.Object) error {
	return api.Get(ctx, client.ObjectKeyFromObject(object), object)
}

// await also holds every status that it sees to the rules of conditions.
func await(object client.Object, status *v1alpha1.RunStatus, phase v1alpha1.Phase, reason string) string {
	GinkgoHelper()
	var ready *metav1.Condition
	Eventually(func(g Gomega) {
		g.Expect(refresh(object)).To(Succeed())
		g.Expect(status.ObservedGeneration).To(Equal(object.GetGeneration()))
		expectSoundConditions(status)
		ready = meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
		g.Expect(string(status.Phase)+"/"+ready.Reason).To(Equal(string(phase)+"/"+reason), ready.Message)
	}).Should(Succeed())
	return ready.Message
}

func expectSoundConditions(status *v1alpha1.RunStatus) {
	GinkgoHelper()
	want := []string{"Ready=False", "Reconciling=True"}
	switch status.Phase {
	case v1alpha1.PhaseSolved:
		want = []string{"Ready=True"}
	case v1alpha1.PhaseFailed, v1alpha1.PhaseInfeasible:
		want = []string{"Ready=False", "Stalled=True"}
	}
	var got []string
	for _, condition := range status.Conditions {
		got = append(got, condition.Type+"="+string(condition.Status))
		Expect(condition.ObservedGeneration).To(Equal(status.ObservedGeneration))
	}
	Expect(got).To(ConsistOf(want))
}

// kubectl runs in the spec's namespace.
func kubectl(stdin string, args ...string) (string, error) {
	return cluster.Kubectl(ctx, stdin, append(args, "--namespace", namespace)...)
}

// names lists the operator's objects of one kind in the spec's namespace.
func names(list client.ObjectList) ([]string, error) {
	if err := api.List(ctx, list, client.InNamespace(namespace), client.MatchingLabels{run.LabelManagedBy: run.ManagedBy}); err != nil {
		return nil, err
	}
	items, err := meta.ExtractList(list)
	found := make([]string, 0, len(items))
	for _, item := range items {
		if object, ok := item.(client.Object); ok {
			found = append(found, object.GetName())
		}
	}
	return found, err
}

func logs() (string, error) { return cluster.PodLogs(namespace, "*") }

// searches counts the pods, past and present, that began to search.
func searches() (int, error) {
	text, err := logs()
	return strings.Count(text, `"msg":"Solving"`), err
}

func podOfShard(shard int) *corev1.Pod {
	GinkgoHelper()
	var pods corev1.PodList
	Eventually(func() ([]corev1.Pod, error) {
		err := api.List(ctx, &pods, client.InNamespace(namespace), client.MatchingFields{"status.phase": "Running"},
			client.MatchingLabels{batchv1.JobCompletionIndexAnnotation: strconv.Itoa(shard)})
		return pods.Items, err
	}).Should(HaveLen(1))
	return &pods.Items[0]
}
