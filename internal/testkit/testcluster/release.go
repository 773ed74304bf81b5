package testcluster

import (
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
)

// UpgradedImage is the checkout, in a cluster whose Image is the release.
const UpgradedImage = "steiner-operator:checkout"

// ErrNoRelease says that the release cannot be built, as in a shallow clone or a source archive.
var ErrNoRelease = errors.New("the released commit is not in this repository's history")

// release returns the released binary and the directory of its config/local.
func (c *Cluster) release(ctx context.Context, options Options) (steiner, kustomization string, err error) {
	// exitNoRelease is hack/tool.sh's.
	const exitNoRelease = 3
	tool := c.command(ctx, "hack/tool.sh", "released")
	tool.Stderr = options.Progress
	path, err := output(tool)
	if exit, exited := errors.AsType[*exec.ExitError](err); exited && exit.ExitCode() == exitNoRelease {
		return "", "", ErrNoRelease
	}
	steiner = strings.TrimSpace(path)
	return steiner, filepath.Join(filepath.Dir(steiner), "config", "local"), err
}

// Upgrade applies the checkout's manifests with UpgradedImage to a cluster that was started with
// Options.Released. It returns once the new manager is ready and the old one has gone. The
// emulator restarts too, and its Secret is not renewed.
func (c *Cluster) Upgrade(ctx context.Context) error {
	manifests, err := c.Kubectl(ctx, "", "kustomize", filepath.Join("config", "local"))
	if err != nil {
		return err
	}
	old, err := c.Kubectl(ctx, "", "get", "pods", "--namespace", ManagerNamespace, "--selector", ManagerSelector, "--output", "name")
	if err != nil {
		return err
	}
	if _, err := c.Kubectl(ctx, strings.ReplaceAll(manifests, Image, UpgradedImage), "apply", "--server-side", "--filename", "-"); err != nil {
		return err
	}
	// A Deployment keeps its old pod until the new one is ready.
	_, err = c.Kubectl(ctx, "", append([]string{"wait", "--namespace", ManagerNamespace, "--for=delete", "--timeout=5m"}, strings.Fields(old)...)...)
	return err
}
