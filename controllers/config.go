package controllers

import (
	"errors"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/steiner-operator/steiner/internal/operator/children"
)

// Config is what an administrator decides for all runs.
type Config struct {
	// Namespaces are the only ones to be watched. None means all.
	Namespaces []string
	Image      Image
	Caps       Caps
}

// Image is what worker pods run: its Name, its PullPolicy, and the PullSecrets that are looked for in each run's namespace.
type Image = children.Image

// Caps bound the Shards and TimeLimit of a run, and the CPU and Memory of each of its pods. Zero means no cap.
type Caps = children.Caps

// Validate returns an error that names the manager's flag at fault.
func (c Config) Validate() error {
	if c.Image.Name == "" {
		return errors.New("set --worker-image or WORKER_IMAGE to the image that annealer pods run")
	}
	if policies := []corev1.PullPolicy{corev1.PullIfNotPresent, corev1.PullAlways, corev1.PullNever}; !slices.Contains(policies, c.Image.PullPolicy) {
		return fmt.Errorf("--worker-image-pull-policy is %q: choose from %v", c.Image.PullPolicy, policies)
	}
	for _, name := range c.Image.PullSecrets {
		if len(validation.IsDNS1123Subdomain(name)) > 0 {
			return fmt.Errorf("--worker-image-pull-secrets has %q, which cannot be a Secret's name", name)
		}
	}
	for _, name := range c.Namespaces {
		if len(validation.IsDNS1123Label(name)) > 0 {
			return fmt.Errorf("--namespaces has %q, which cannot be a namespace's name", name)
		}
	}
	if c.Caps.Shards < 0 || c.Caps.TimeLimit < 0 || c.Caps.CPU.Sign() < 0 || c.Caps.Memory.Sign() < 0 {
		return errors.New("--max-shards, --max-time-limit, --max-cpu and --max-memory must not be negative")
	}
	return nil
}

func (c Config) watchesAllNamespaces() bool { return len(c.Namespaces) == 0 }
