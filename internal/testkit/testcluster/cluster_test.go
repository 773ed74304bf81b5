package testcluster_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

const (
	patience   = 2 * time.Minute
	phase      = "{.status.phase}"
	container  = ".status.containerStatuses[0]"
	waitReason = "{" + container + ".state.waiting.reason}"
	outcome    = phase + " {" + container + ".state.terminated['reason','exitCode']}"
)

// fixture is one test's use of a cluster.
type fixture struct {
	*WithT
	t       *testing.T
	cluster *testcluster.Cluster
}

func (s fixture) kubectl(stdin string, args ...string) string {
	s.t.Helper()
	output, err := s.cluster.Kubectl(s.t.Context(), stdin, args...)
	s.Expect(err).NotTo(HaveOccurred())
	return output
}

// run creates a pod that stays visible after deletion. fields go into its container.
func (s fixture) run(name, restartPolicy, fields string) {
	s.t.Helper()
	if !strings.Contains(fields, "image:") {
		fields += `, image: "` + testcluster.Image + `"`
	}
	s.kubectl(fmt.Sprintf(`
apiVersion: v1
kind: Pod
metadata: {name: %s, finalizers: [example.com/keep], labels: {colour: red}}
spec: {restartPolicy: %s, containers: [{name: main, %s}]}`, name, restartPolicy, fields), "create", "-f", "-")
}

func (s fixture) field(pod, template string) AsyncAssertion {
	return s.Eventually(func() (string, error) {
		return s.cluster.Kubectl(s.t.Context(), "", "get", "pod", pod, "-o", "jsonpath="+template)
	}, patience, 200*time.Millisecond)
}

func (s fixture) log(pod string) AsyncAssertion {
	return s.Eventually(s.cluster.PodLogs, patience).WithArguments("default", pod)
}

func TestCluster(t *testing.T) {
	t.Setenv("HOST_ONLY", "leaked")
	cluster, err := startBare(t.Context())
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() {
		g := NewWithT(t)
		g.Expect(cluster.Stop()).To(Succeed())
		g.Expect(cluster.Dir).NotTo(BeADirectory())
		g.Expect(processesOf(t, cluster.Dir)).To(BeEmpty())
	})

	for _, test := range []struct {
		name string
		run  func(fixture)
	}{
		{"a pod has its own environment", testEnvironment},
		{"a pod has its own token", testToken},
		{"an Indexed Job completes", testIndexedJob},
		{"a failure has its code and message", testFailure},
		{"a killed container restarts", testRestart},
		{"an eviction is graceful", testEviction},
		{"SIGKILL follows the grace period", testGracePeriod},
		{"a missing Secret holds a pod back", testMissingSecret},
		{"an unknown image is not pulled", testUnknownImage},
		{"the memory limit kills", testMemoryLimit},
		{"pods outlive the API server", testAPIServerRestart},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(fixture{NewWithT(t), t, cluster}) })
	}
}

func testEnvironment(s fixture) {
	s.run("env", "Never", `args: [print, "arg=$(GREETING) $$(NAME) $(UNKNOWN)"], resources: {limits: {cpu: 1500m}}, env: [
  {name: NAME, valueFrom: {fieldRef: {fieldPath: metadata.name}}},
  {name: COLOUR, valueFrom: {fieldRef: {fieldPath: "metadata.labels['colour']"}}},
  {name: CPUS, valueFrom: {resourceFieldRef: {resource: limits.cpu}}},
  {name: GREETING, value: "hello $(NAME)"}]`)
	s.field("env", outcome).Should(Equal("Succeeded Completed 0"))
	lines := strings.Split(s.kubectl("", "logs", "env"), "\n")
	s.Expect(lines).To(ContainElements("arg=hello env $(NAME) $(UNKNOWN)", "COLOUR=red", "CPUS=2"))
	s.Expect(lines).NotTo(ContainElement("HOST_ONLY=leaked"))
	s.Expect(s.kubectl("", "logs", "env", "--tail=1")).To(MatchRegexp(`^TMPDIR=.*\n$`))
}

func testToken(s fixture) {
	s.run("token", "Never", "args: [token]")
	s.field("token", phase).Should(Equal("Succeeded"))
	review := fmt.Sprintf(`{"apiVersion": "authentication.k8s.io/v1", "kind": "TokenReview", "spec": {"token": %q}}`, s.kubectl("", "logs", "token"))
	s.Expect(s.kubectl(review, "create", "-f", "-", "-o", "jsonpath={.status.user}")).To(And(
		ContainSubstring(`"username":"system:serviceaccount:default:default"`),
		ContainSubstring(`"authentication.kubernetes.io/pod-name":["token"]`),
	))
	_, err := s.cluster.Kubectl(s.t.Context(), "", "get", "pods", "--as=system:serviceaccount:default:default")
	s.Expect(err).To(MatchError(ContainSubstring("forbidden")))
}

func testIndexedJob(s fixture) {
	s.kubectl(`
apiVersion: batch/v1
kind: Job
metadata: {name: indexed}
spec:
  completionMode: Indexed
  completions: 3
  parallelism: 3
  template:
    spec:
      restartPolicy: Never
      containers: [{name: main, image: steiner-operator, args: [print], resources: {requests: {cpu: 1}}}]`, "create", "-f", "-")
	s.kubectl("", "wait", "--for=condition=Complete", "job/indexed", "--timeout="+patience.String())
	s.log("indexed-2-*").Should(ContainSubstring("JOB_COMPLETION_INDEX=2\n"))

	s.kubectl("", "delete", "job/indexed", "--cascade=foreground", "--timeout="+patience.String())
	s.Expect(s.kubectl("", "get", "pods", "-l", "job-name=indexed", "-o", "name")).To(BeEmpty())
}

func testFailure(s fixture) {
	s.run("failure", "Never", `command: [/steiner, exit, "3"], terminationMessagePolicy: FallbackToLogsOnError`)
	s.field("failure", outcome).Should(Equal("Failed Error 3"))
	s.field("failure", "{"+container+".state.terminated.message}").Should(Equal("last words\n"))
}

func testRestart(s fixture) {
	s.run("restart", "Always", "args: [serve]")
	s.log("restart").Should(ContainSubstring("listening"))
	s.field("restart", phase).Should(Equal("Running"))
	s.Expect(s.cluster.SignalPod(s.t.Context(), "default", "restart", syscall.SIGKILL)).To(Succeed())
	s.field("restart", "{"+container+"['ready','restartCount']} {"+container+".lastState.terminated.exitCode}").Should(Equal("true 1 137"))
	s.Expect(s.kubectl("", "logs", "restart", "--previous")).To(Equal("listening\n"))
	s.Expect(s.cluster.SignalPod(s.t.Context(), "default", "nobody", syscall.SIGKILL)).To(MatchError(ContainSubstring("not on this node")))
}

func testEviction(s fixture) {
	s.run("evicted", "Never", "args: [serve]")
	s.log("evicted").Should(ContainSubstring("listening"))
	s.kubectl(`{"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": "evicted"}}`,
		"create", "--raw", "/api/v1/namespaces/default/pods/evicted/eviction", "-f", "-")
	s.field("evicted", outcome).Should(Equal("Succeeded Completed 0"))
	s.field("evicted", `{.status.conditions[?(@.type=="DisruptionTarget")].status}`).Should(Equal("True"))
	s.field("evicted", "{.metadata.deletionGracePeriodSeconds}").Should(Equal("0"))
}

func testGracePeriod(s fixture) {
	s.run("stubborn", "Always", "args: [ignore]")
	s.log("stubborn").Should(ContainSubstring("listening"))
	s.kubectl("", "delete", "pod", "stubborn", "--grace-period=2", "--wait=false")
	s.field("stubborn", outcome).Should(Equal("Failed Error 137"))
	s.log("stubborn").Should(ContainSubstring("terminated"))
}

func testMissingSecret(s fixture) {
	s.run("secret", "Never", "args: [print], env: [{name: WORD, valueFrom: {secretKeyRef: {name: late, key: word}}}]")
	s.field("secret", phase+" "+waitReason).Should(Equal("Pending CreateContainerConfigError"))
	s.kubectl("", "create", "secret", "generic", "late", "--from-literal=word=sesame")
	s.log("secret").Should(ContainSubstring("WORD=sesame\n"))
}

func testUnknownImage(s fixture) {
	s.run("unknown", "Never", `image: "steiner-operator:absent"`)
	s.field("unknown", phase+" "+waitReason).Should(Equal("Pending ImagePullBackOff"))
	s.kubectl("", "delete", "pod", "unknown", "--wait=false")
	s.field("unknown", phase).Should(Equal("Failed"))
}

func testMemoryLimit(s fixture) {
	s.run("greedy", "Never", "args: [allocate], resources: {limits: {memory: 128Mi}}")
	s.field("greedy", outcome).Should(Equal("Failed OOMKilled 137"))
}

func testAPIServerRestart(s fixture) {
	s.run("survivor", "Never", "args: [serve]")
	s.log("survivor").Should(ContainSubstring("listening"))
	s.field("survivor", phase).Should(Equal("Running"))
	s.Expect(s.cluster.StopAPIServer(s.t.Context())).To(Succeed())
	_, err := s.cluster.Kubectl(s.t.Context(), "", "get", "pods")
	s.Expect(err).To(HaveOccurred())

	s.Expect(s.cluster.SignalPod(s.t.Context(), "default", "survivor", syscall.SIGTERM)).To(Succeed())
	s.Expect(s.cluster.StartAPIServer(s.t.Context())).To(Succeed())
	s.field("survivor", outcome).Should(Equal("Succeeded Completed 0"))
	s.run("successor", "Never", "args: [print]")
	s.field("successor", phase).Should(Equal("Succeeded"))
}

func TestClusterEndsWithItsOwner(t *testing.T) {
	g := NewWithT(t)
	owner := exec.CommandContext(t.Context(), os.Args[0], "own")
	stdout, err := owner.StdoutPipe()
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(owner.Start()).To(Succeed())
	dir, err := bufio.NewReader(stdout).ReadString('\n')
	g.Expect(err).NotTo(HaveOccurred())
	dir = strings.TrimSpace(dir)
	g.Expect(dir).To(BeADirectory())
	t.Cleanup(func() { g.Expect(os.RemoveAll(dir)).To(Succeed()) })
	g.Expect(processesOf(t, dir)).To(HaveLen(5), "the supervisor and four servers")

	g.Expect(owner.Process.Kill()).To(Succeed())
	g.Expect(owner.Wait()).To(MatchError(ContainSubstring("killed")))
	g.Eventually(processesOf, patience, 200*time.Millisecond).WithArguments(t, dir).Should(BeEmpty())
}

// processesOf lists the command lines that name a cluster's directory.
func processesOf(t *testing.T, dir string) []string {
	t.Helper()
	files, _ := filepath.Glob("/proc/*/cmdline") // Only a bad pattern fails.
	if len(files) == 0 {
		t.Skip("listing processes needs /proc")
	}
	var found []string
	for _, file := range files {
		if line, err := os.ReadFile(file); err == nil && strings.Contains(string(line), dir) {
			found = append(found, string(line))
		}
	}
	return found
}
