package testcluster

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"k8s.io/client-go/rest"
)

// StopAPIServer kills the API server. etcd, the node and its pods go on.
func (c *Cluster) StopAPIServer(ctx context.Context) error {
	return c.control(ctx, "/apiserver/stop")
}

// StartAPIServer starts a stopped API server at its old address, and returns
// once it is ready.
func (c *Cluster) StartAPIServer(ctx context.Context) error {
	return c.control(ctx, "/apiserver/start")
}

// SignalPod sends a signal to a pod's process, and fails if none is running.
// The node then treats an exit like any other, by the pod's restart policy.
func (c *Cluster) SignalPod(ctx context.Context, namespace, name string, signal syscall.Signal) error {
	return c.control(ctx, fmt.Sprintf("/signal/%s/%s/%d", namespace, name, signal))
}

// control calls the cluster's supervisor, which answers while the API server is down.
func (c *Cluster) control(ctx context.Context, path string) error {
	address, err := os.ReadFile(filepath.Join(c.Dir, "control-url"))
	if err != nil {
		return fmt.Errorf("finding the cluster's supervisor: %w", err)
	}
	client, err := rest.HTTPClientFor(c.Config)
	if err != nil {
		return fmt.Errorf("POST %s: %w", path, err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, string(address)+path, http.NoBody)
	if err != nil {
		return fmt.Errorf("POST %s: %w", path, err)
	}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("POST %s: %w", path, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		cause, _ := io.ReadAll(response.Body)
		return fmt.Errorf("POST %s: %s: %s", path, response.Status, strings.TrimSpace(string(cause)))
	}
	return nil
}
