package children

import (
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/verdict"
)

// Caps bound what one run may ask for. Zero means no cap. A run over a cap waits
// and is never cut down to it, so an answer does not depend on the caps of its day.
type Caps struct {
	Shards    int32
	TimeLimit time.Duration
	// CPU and Memory are for each pod.
	CPU, Memory resource.Quantity
}

// CheckSolver returns a verdict if a run has too many shards, or could last too long.
func CheckSolver(c Caps, solver v1alpha1.SolverSpec) error {
	if c.Shards > 0 && solver.Shards > c.Shards {
		return overCap("max-shards", c.Shards, fmt.Sprintf("solver.shards is %d", solver.Shards), "lower it")
	}
	switch limit := manifest.Options(solver).Limit(); {
	case c.TimeLimit == 0:
	case limit == 0:
		return overCap("max-time-limit", c.TimeLimit, "solver.reads alone may take any time", "add a solver.timeLimit")
	case limit > c.TimeLimit && solver.TimeLimit == nil:
		return overCap("max-time-limit", c.TimeLimit, fmt.Sprintf("The default time limit is %s", limit), "set a shorter solver.timeLimit")
	case limit > c.TimeLimit:
		return overCap("max-time-limit", c.TimeLimit, fmt.Sprintf("solver.timeLimit is %s", limit), "lower it")
	}
	return nil
}

// confine gives a pod the caps as limits where it has none, and returns a verdict if it asks for more.
func confine(c Caps, resources corev1.ResourceRequirements, wanted v1alpha1.Resources) error {
	for _, bound := range []struct {
		name corev1.ResourceName
		most resource.Quantity
	}{{corev1.ResourceCPU, c.CPU}, {corev1.ResourceMemory, c.Memory}} {
		name, most := bound.name, bound.most
		if most.IsZero() {
			continue
		}
		flag := "max-" + string(name)
		limit, request := resources.Limits[name], resources.Requests[name]
		_, chosen := wanted.Requests[name]
		switch {
		case limit.Cmp(most) > 0:
			return overCap(flag, &most, fmt.Sprintf("scheduling.resources.limits.%s is %s", name, &limit), "lower it")
		case request.Cmp(most) <= 0:
		case chosen:
			return overCap(flag, &most, fmt.Sprintf("scheduling.resources.requests.%s is %s", name, &request), "lower it")
		case name == corev1.ResourceMemory:
			return overCap(flag, &most, fmt.Sprintf("Each pod is estimated to need %s of memory", &request),
				"set scheduling.resources.requests.memory to try with less")
		default:
			resources.Requests[name] = most
		}
		// Kubernetes takes a limit of zero for none.
		if limit.IsZero() {
			resources.Limits[name] = most
		}
	}
	return nil
}

func overCap(flag string, most any, wish, remedy string) *verdict.Verdict {
	return verdict.Pending(v1alpha1.ReasonOverCap, "%s, and the operator's cap is --%s=%v; %s, or ask an administrator to raise the cap", wish, flag, most, remedy)
}
