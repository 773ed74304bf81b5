package children

import (
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

const (
	workerContainer = "worker"
	// defaultMilliCPU is only a request: a worker uses every core that it is allowed.
	defaultMilliCPU = 500

	mebibyte = 1 << 20
	// workerOverhead is the memory of a worker with nothing to solve.
	workerOverhead = 64 * mebibyte
)

// Image is what worker pods run, and how they get it.
type Image struct {
	Name       string
	PullPolicy corev1.PullPolicy
	// PullSecrets are looked for in each run's own namespace.
	PullSecrets []string
}

// newWorkerPod returns a pod that meets the restricted Pod Security level. Users choose its resources and placement only.
func newWorkerPod(scheduling *v1alpha1.Scheduling, image Image, memory int64) corev1.PodSpec {
	var pullSecrets []corev1.LocalObjectReference
	for _, name := range image.PullSecrets {
		pullSecrets = append(pullSecrets, corev1.LocalObjectReference{Name: name})
	}
	return corev1.PodSpec{
		ImagePullSecrets:   pullSecrets,
		RestartPolicy:      corev1.RestartPolicyNever,
		EnableServiceLinks: new(false),
		PriorityClassName:  scheduling.PriorityClassName,
		NodeSelector:       scheduling.NodeSelector,
		Tolerations:        scheduling.Tolerations,
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:   new(true),
			SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
		Containers: []corev1.Container{{
			Name:            workerContainer,
			Image:           image.Name,
			ImagePullPolicy: image.PullPolicy,
			Resources:       workerResources(scheduling.Resources, memory),
			SecurityContext: &corev1.SecurityContext{
				AllowPrivilegeEscalation: new(false),
				ReadOnlyRootFilesystem:   new(true),
				Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
			},
		}},
	}
}

// expectedThreads is the cores that a pod is limited to, or else asks for. The node that it
// will run on is not known yet.
func expectedThreads(wanted v1alpha1.Resources) int {
	cores, limited := wanted.Limits[corev1.ResourceCPU]
	if !limited {
		cores = wanted.Requests[corev1.ResourceCPU]
	}
	const most = 1024
	return int(min(max(cores.Value(), 1), most))
}

// workerResources adds default requests where the user has set neither a request nor a limit.
func workerResources(wanted v1alpha1.Resources, memory int64) corev1.ResourceRequirements {
	mebibytes := (workerOverhead + memory + mebibyte - 1) / mebibyte
	resources := corev1.ResourceRequirements{
		Requests: corev1.ResourceList{
			corev1.ResourceCPU:    *resource.NewMilliQuantity(defaultMilliCPU, resource.DecimalSI),
			corev1.ResourceMemory: *resource.NewQuantity(mebibytes*mebibyte, resource.BinarySI),
		},
		Limits: corev1.ResourceList{},
	}
	for name, limit := range wanted.Limits {
		resources.Limits[name] = limit.Quantity
		delete(resources.Requests, name)
	}
	for name, request := range wanted.Requests {
		resources.Requests[name] = request.Quantity
	}
	return resources
}

// credentials has the kubelet pass two fixed keys of a Secret to a pod. The manager
// never sees them, and a spec can neither expose other keys nor redirect the token.
func credentials(secret string, optional bool) []corev1.EnvVar {
	variable := func(key string) corev1.EnvVar {
		return corev1.EnvVar{Name: key, ValueFrom: &corev1.EnvVarSource{SecretKeyRef: &corev1.SecretKeySelector{
			LocalObjectReference: corev1.LocalObjectReference{Name: secret}, Key: key, Optional: &optional,
		}}}
	}
	return []corev1.EnvVar{variable(run.KeyToken), variable(run.KeyEndpoint)}
}
