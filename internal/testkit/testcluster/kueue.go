package testcluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/apimachinery/pkg/util/yaml"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
)

const (
	loopback       = "127.0.0.1"
	kueueNamespace = "kueue-system"
	// kueueStartTimeout is far above the usual few seconds, for machines under load.
	kueueStartTimeout = 4 * time.Minute
)

// kueueConfig leaves one listener, the webhooks'. Leader election is on so that
// Kueue ends by itself if its cluster does, even if the test is killed.
const kueueConfig = `
apiVersion: config.kueue.x-k8s.io/v1beta2
kind: Configuration
namespace: ` + kueueNamespace + `
health: {healthProbeBindAddress: "0"}
metrics: {bindAddress: "0"}
featureGates: {VisibilityOnDemand: false}
webhook: {host: ` + loopback + `, port: %d, certDir: %q}
leaderElection: {leaderElect: true, resourceNamespace: ` + kueueNamespace + `, leaseDuration: 90s, renewDeadline: 60s, retryPeriod: 5s}
integrations: {frameworks: [batch/job]}
`

// StartKueue installs the release of Kueue that hack/kueue pins, and runs its
// controller and webhooks under its own RBAC. It returns once Kueue answers.
// stop ends it and removes its webhooks. A cluster can start Kueue once.
func (c *Cluster) StartKueue(ctx context.Context) (stop func() error, err error) {
	program, err := output(c.command(ctx, "hack/tool.sh", "kueue"))
	if err != nil {
		return nil, err
	}
	port, err := freePort(ctx)
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(c.Dir, "kueue")
	if err := c.installKueue(ctx, port); err != nil {
		return nil, err
	}
	if err := c.configureKueue(ctx, dir, port); err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(c.Dir, "logs", "kueue.log"))
	if err != nil {
		return nil, fmt.Errorf("creating Kueue's log: %w", err)
	}
	defer log.Close()

	lasting := context.WithoutCancel(ctx)
	kueue := c.command(lasting, strings.TrimSpace(program), "--config", filepath.Join(dir, "config"), "--kubeconfig", filepath.Join(dir, "kubeconfig"))
	kueue.Stdout, kueue.Stderr = log, log
	if err := kueue.Start(); err != nil {
		return nil, fmt.Errorf("starting Kueue: %w", err)
	}
	running, exited := context.WithCancelCause(lasting)
	go func() { exited(errors.Join(errors.New("it has exited"), kueue.Wait())) }()
	stop = func() error {
		_, err := c.Kubectl(lasting, "", "delete", "mutatingwebhookconfigurations,validatingwebhookconfigurations", "--selector=app.kubernetes.io/name=kueue")
		err = errors.Join(err, kueue.Process.Kill())
		<-running.Done()
		return err
	}
	if err := c.awaitKueue(running, dir); err != nil {
		printed, _ := os.ReadFile(log.Name())
		const tail = 4000
		return nil, errors.Join(fmt.Errorf("starting Kueue: %w\n%s", err, printed[max(0, len(printed)-tail):]), stop())
	}
	return stop, nil
}

// installKueue applies the manifests in Kueue's module, but for what would run or reach its pod.
func (c *Cluster) installKueue(ctx context.Context, port int) error {
	download, err := output(c.command(ctx, "go", "-C", "hack/kueue", "mod", "download", "-json", "sigs.k8s.io/kueue"))
	if err != nil {
		return err
	}
	var module struct{ Dir string }
	if err := json.Unmarshal([]byte(download), &module); err != nil {
		return fmt.Errorf("finding Kueue's module: %w", err)
	}
	shipped, err := c.Kubectl(ctx, "", "kustomize", filepath.Join(module.Dir, "config", "default"))
	if err != nil {
		return err
	}

	var manifests strings.Builder
	for decoder := yaml.NewYAMLToJSONDecoder(strings.NewReader(shipped)); ; {
		var object unstructured.Unstructured
		if err := decoder.Decode(&object); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return fmt.Errorf("reading Kueue's manifests: %w", err)
		}
		if slices.Contains([]string{"Deployment", "Service", "APIService"}, object.GetKind()) {
			continue
		}
		setServicePorts(object.Object, port)
		if err := json.NewEncoder(&manifests).Encode(&object); err != nil {
			return fmt.Errorf("writing Kueue's manifests: %w", err)
		}
	}
	if _, err := c.Kubectl(ctx, manifests.String(), "apply", "--server-side", "--filename=-"); err != nil {
		return err
	}
	// Services are not routed, but the API server follows an external name by itself.
	if _, err := c.Kubectl(ctx, "", "create", "service", "externalname", "kueue-webhook-service", "--external-name", loopback, "--namespace", kueueNamespace); err != nil {
		return err
	}
	_, err = c.Kubectl(ctx, "", "wait", "--for=condition=Established", "--all", "customresourcedefinitions", "--timeout", kueueStartTimeout.String())
	return err
}

// setServicePorts points every admission and conversion webhook in a manifest at a port.
func setServicePorts(node any, port int) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			setServicePorts(item, port)
		}
	case map[string]any:
		if service, ok := node["service"].(map[string]any); ok && service["path"] != nil {
			service["port"] = port
		}
		for _, value := range node {
			setServicePorts(value, port)
		}
	}
}

// configureKueue writes Kueue's configuration, and a kubeconfig with its service account's token.
func (c *Cluster) configureKueue(ctx context.Context, dir string, port int) error {
	token, err := c.Kubectl(ctx, "", "create", "token", "kueue-controller-manager", "--namespace", kueueNamespace)
	if err != nil {
		return err
	}
	kubeconfig, err := clientcmd.LoadFromFile(c.Kubeconfig)
	if err != nil {
		return fmt.Errorf("reading the cluster's kubeconfig: %w", err)
	}
	for user := range kubeconfig.AuthInfos {
		kubeconfig.AuthInfos[user] = &clientcmdapi.AuthInfo{Token: strings.TrimSpace(token)}
	}
	return errors.Join(
		os.MkdirAll(dir, 0o700),
		clientcmd.WriteToFile(*kubeconfig, filepath.Join(dir, "kubeconfig")),
		os.WriteFile(filepath.Join(dir, "config"), fmt.Appendf(nil, kueueConfig, port, dir), 0o600),
	)
}

// awaitKueue does the kubelet's part, which is to mount the certificate that Kueue makes, and waits for the webhooks.
func (c *Cluster) awaitKueue(ctx context.Context, dir string) error {
	clients, err := kubernetes.NewForConfig(c.Config)
	if err != nil {
		return fmt.Errorf("making a client: %w", err)
	}
	mount := func(ctx context.Context) error {
		secret, err := clients.CoreV1().Secrets(kueueNamespace).Get(ctx, "kueue-webhook-server-cert", metav1.GetOptions{})
		if err != nil {
			return err
		}
		if len(secret.Data["tls.crt"]) == 0 {
			return errors.New("it has made no certificate")
		}
		// Kueue waits for the certificate, so that comes last.
		return errors.Join(
			os.WriteFile(filepath.Join(dir, "tls.key"), secret.Data["tls.key"], 0o600),
			os.WriteFile(filepath.Join(dir, "tls.crt"), secret.Data["tls.crt"], 0o600))
	}
	probe := func(ctx context.Context) error {
		_, err := c.Kubectl(ctx, "", "create", "job", "probe", "--image", Image, "--dry-run=server")
		return err
	}
	for _, step := range []func(context.Context) error{mount, probe} {
		var last error
		err := wait.PollUntilContextTimeout(ctx, 500*time.Millisecond, kueueStartTimeout, true, func(ctx context.Context) (bool, error) {
			last = step(ctx)
			return last == nil, nil
		})
		if err != nil {
			return errors.Join(err, context.Cause(ctx), last)
		}
	}
	return nil
}

func freePort(ctx context.Context) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", loopback+":0")
	if err != nil {
		return 0, fmt.Errorf("finding a free port: %w", err)
	}
	defer listener.Close()
	address, _ := listener.Addr().(*net.TCPAddr)
	return address.Port, nil
}
