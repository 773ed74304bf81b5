package testcluster

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// PodLogs returns what the pods of a namespace have printed, over all their
// restarts and including pods since deleted, each log under a heading. name is a
// pod's name or a pattern such as "*".
func (c *Cluster) PodLogs(namespace, name string) (string, error) {
	pods := os.DirFS(filepath.Join(c.Dir, "pods"))
	files, err := fs.Glob(pods, path.Join(namespace, name, "*", "*.log"))
	if err != nil {
		return "", fmt.Errorf("finding the logs of %s/%s: %w", namespace, name, err)
	}
	var logs strings.Builder
	for _, file := range files {
		text, err := fs.ReadFile(pods, file)
		if err != nil {
			return "", fmt.Errorf("reading a pod's log: %w", err)
		}
		fmt.Fprintf(&logs, "==> %s <==\n%s", file, text)
	}
	return logs.String(), nil
}

// ManagerLogs returns what every manager, past or present, has printed.
func (c *Cluster) ManagerLogs() (string, error) {
	return c.PodLogs(ManagerNamespace, ManagerDeployment+"-*")
}

// PodAddress returns the loopback address that stands for a named port of a pod
// that has started, such as the manager's "metrics".
func (c *Cluster) PodAddress(namespace, name, port string) (string, error) {
	pods := os.DirFS(filepath.Join(c.Dir, "pods"))
	files, err := fs.Glob(pods, path.Join(namespace, name, "*", port+".address"))
	if err != nil || len(files) != 1 {
		return "", fmt.Errorf("want one started pod %s/%s with a port named %q, found %d", namespace, name, port, len(files))
	}
	address, err := fs.ReadFile(pods, files[0])
	if err != nil {
		return "", fmt.Errorf("reading a pod's address: %w", err)
	}
	return string(address), nil
}
