package controllers_test

import (
	"crypto/tls"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"

	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// newAccountToken creates a ServiceAccount in the spec's namespace, and returns a token of it.
func newAccountToken(name string) string {
	GinkgoHelper()
	Expect(kubectl("", "create", "serviceaccount", name)).To(ContainSubstring("created"))
	bearer, err := kubectl("", "create", "token", name)
	Expect(err).NotTo(HaveOccurred())
	return strings.TrimSpace(bearer)
}

func stopDeployedManager() {
	GinkgoHelper()
	Expect(cluster.Kubectl(ctx, "", "scale", "deployment", testcluster.ManagerDeployment, "--namespace", testcluster.ManagerNamespace, "--replicas=0")).
		To(ContainSubstring("scaled"))
	Eventually(managerReplicas).Should(BeEmpty())
}

// confinedManager stands in for the deployed manager, with that one's role in the spec's namespace and nowhere else.
type confinedManager struct {
	kubeconfig string
	stop       func()
}

func newConfinedManager() *confinedManager {
	GinkgoHelper()
	stopDeployedManager()
	DeferCleanup(scaleManager, 1)

	credentials, err := clientcmd.LoadFromFile(cluster.Kubeconfig)
	Expect(err).NotTo(HaveOccurred())
	identity := &clientcmdapi.AuthInfo{Token: newAccountToken("manager")}
	for user := range credentials.AuthInfos {
		credentials.AuthInfos[user] = identity
	}
	Expect(kubectl("", "create", "rolebinding", "manager", "--clusterrole", "steiner-manager-role", "--serviceaccount", namespace+":manager")).
		To(ContainSubstring("created"))
	m := &confinedManager{kubeconfig: filepath.Join(GinkgoT().TempDir(), "kubeconfig"), stop: func() {}}
	Expect(clientcmd.WriteToFile(*credentials, m.kubeconfig)).To(Succeed())
	return m
}

// restart runs the manager with more flags.
func (m *confinedManager) restart(flags ...string) {
	GinkgoHelper()
	m.stop()
	process := exec.CommandContext(ctx, cluster.Steiner, append([]string{"manager", "--namespaces", namespace, "--worker-image", testcluster.Image}, flags...)...)
	var log strings.Builder
	process.Env, process.Stderr = append(os.Environ(), "KUBECONFIG="+m.kubeconfig), &log
	Expect(process.Start()).To(Succeed())
	m.stop = sync.OnceFunc(func() {
		Expect(process.Process.Signal(syscall.SIGTERM)).To(Succeed())
		err := process.Wait()
		if err != nil || CurrentSpecReport().Failed() {
			GinkgoWriter.Print(log.String())
		}
		Expect(err).NotTo(HaveOccurred())
		Expect(log.String()).NotTo(ContainSubstring("at the cluster scope"))
	})
	DeferCleanup(m.stop)
}

// scrapeMetrics asks the deployed manager for its metrics.
func scrapeMetrics(bearer string) (status int, text string, err error) {
	address, err := cluster.PodAddress(testcluster.ManagerNamespace, onlyManager().Name, "metrics")
	if err != nil {
		return 0, "", err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "https://"+address+"/metrics", http.NoBody)
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Authorization", "Bearer "+bearer)
	selfSigned := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}
	response, err := selfSigned.RoundTrip(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return response.StatusCode, string(body), err
}

// newMetricReader returns a function that reads one series. An absent series is zero.
func newMetricReader() func(series string) float64 {
	GinkgoHelper()
	bearer := newAccountToken("scraper")
	Expect(kubectl("", "create", "clusterrolebinding", namespace, "--clusterrole", "steiner-metrics-reader", "--serviceaccount", namespace+":scraper")).
		To(ContainSubstring("created"))
	return func(series string) float64 {
		GinkgoHelper()
		var text string
		Eventually(func() (status int, err error) { status, text, err = scrapeMetrics(bearer); return status, err }).Should(Equal(http.StatusOK))
		for line := range strings.Lines(text) {
			if figure, found := strings.CutPrefix(line, series+" "); found {
				value, err := strconv.ParseFloat(strings.TrimSpace(figure), 64)
				Expect(err).NotTo(HaveOccurred())
				return value
			}
		}
		return 0
	}
}
