package testcluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
)

const (
	// Image is the image that the manifests name.
	Image = "steiner-operator:latest"
	// ManagerNamespace holds the manager's Deployment.
	ManagerNamespace = "steiner-system"
	// ManagerDeployment names the manager's Deployment.
	ManagerDeployment = "steiner-controller-manager"
	// ManagerSelector is the label selector of the manager's pods.
	ManagerSelector = "control-plane=controller-manager"
	// Node names the cluster's one node.
	Node = "local"
)

// Options adjust a cluster. The zero value deploys the operator as shipped.
type Options struct {
	// Kustomization is the directory to deploy in place of config/local, either
	// absolute or relative to the repository. "config/crd" gives no manager.
	Kustomization string
	// Steiner is the binary behind Image. By default the checkout is built.
	Steiner string
	// Released deploys the last release's binary and manifests instead, and keeps
	// Steiner for Upgrade. Start may then fail with ErrNoRelease.
	Released bool
	// Progress receives what the builds print. The default is standard error.
	Progress io.Writer
}

// Cluster is a running local cluster.
type Cluster struct {
	// Config is an administrator's, with no client-side rate limit.
	Config *rest.Config
	// Kubeconfig is the path of a file with the same credentials.
	Kubeconfig string
	// Steiner is the path of the binary that pods run, after Upgrade if the cluster began as the release.
	Steiner string
	// Root is the path of the repository.
	Root string
	// Dir holds the cluster's state, with the control plane's logs under logs/.
	Dir string
}

// Start builds whatever is not cached, starts a cluster, and returns once the
// manager is ready. ctx bounds the start only; call Stop to end the cluster.
func Start(ctx context.Context, options Options) (*Cluster, error) {
	if options.Progress == nil {
		options.Progress = os.Stderr
	}
	goMod, err := output(exec.CommandContext(ctx, "go", "env", "GOMOD"))
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "steiner-cluster-")
	if err != nil {
		return nil, fmt.Errorf("creating the cluster's directory: %w", err)
	}
	cluster := &Cluster{
		Kubeconfig: filepath.Join(dir, "kubeconfig"),
		Steiner:    options.Steiner,
		Root:       filepath.Dir(strings.TrimSpace(goMod)),
		Dir:        dir,
	}
	if err := cluster.start(ctx, options); err != nil {
		return nil, errors.Join(err, cluster.stop(context.WithoutCancel(ctx)))
	}
	return cluster, nil
}

func (c *Cluster) start(ctx context.Context, options Options) error {
	var released string
	if options.Released {
		var err error
		if released, options.Kustomization, err = c.release(ctx, options); err != nil {
			return err
		}
	}
	if c.Steiner == "" {
		c.Steiner = filepath.Join(c.Dir, "steiner")
		build := c.command(ctx, "go", "build", "-ldflags=-s -w", "-o", c.Steiner, ".")
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		if _, err := output(build); err != nil {
			return err
		}
	}

	up := c.command(ctx, "hack/cluster.sh", "up", c.Dir, cmp.Or(released, c.Steiner), "--owner", strconv.Itoa(os.Getpid()))
	if options.Released {
		up.Args = append(up.Args, "--image", UpgradedImage+"="+c.Steiner)
	}
	if options.Kustomization != "" {
		up.Args = append(up.Args, "--kustomization", options.Kustomization)
	}
	up.Stderr = options.Progress
	if _, err := output(up); err != nil {
		return err
	}

	config, err := clientcmd.BuildConfigFromFlags("", c.Kubeconfig)
	if err != nil {
		return fmt.Errorf("reading the cluster's kubeconfig: %w", err)
	}
	config.QPS = -1
	c.Config = config
	return nil
}

// Stop ends every process of the cluster and deletes its state.
func (c *Cluster) Stop() error {
	return c.stop(context.Background())
}

func (c *Cluster) stop(ctx context.Context) error {
	// The program that started the cluster is linked into its directory.
	localcluster := filepath.Join(c.Dir, "bin", "localcluster")
	if _, err := os.Stat(localcluster); err == nil {
		if _, err := output(c.command(ctx, localcluster, "down", "--dir", c.Dir)); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(c.Dir); err != nil {
		return fmt.Errorf("deleting the cluster's state: %w", err)
	}
	return nil
}

// Kubectl runs kubectl as an administrator from the repository's root, and
// returns its standard output. An error includes its standard error.
func (c *Cluster) Kubectl(ctx context.Context, stdin string, args ...string) (string, error) {
	kubectl := c.command(ctx, filepath.Join(c.Dir, "bin", "kubectl"), args...)
	kubectl.Env = append(os.Environ(), "KUBECONFIG="+c.Kubeconfig, "KUBECACHEDIR="+filepath.Join(c.Dir, "cache"), "KUBERC=off")
	kubectl.Stdin = strings.NewReader(stdin)
	return output(kubectl)
}

func (c *Cluster) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = c.Root
	return command
}

func output(command *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	if command.Stderr == nil {
		command.Stderr = &stderr
	} else {
		command.Stderr = io.MultiWriter(command.Stderr, &stderr)
	}
	stdout, err := command.Output()
	if err != nil {
		return string(stdout), fmt.Errorf("%s: %w: %s", command, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(stdout), nil
}
