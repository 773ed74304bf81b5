package controllers

import (
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
)

// maxMessageBytes is what an event's note may hold. Messages can quote users' input and workers' output.
const maxMessageBytes = 1024

// verdict is where a resource stands. A step that cannot go on returns one as
// its error, which is then written to the status rather than retried.
type verdict struct {
	phase   v1alpha1.Phase
	reason  string
	message string
	// retry is set when no watch will announce that the obstacle has gone.
	retry bool
}

func newVerdict(phase v1alpha1.Phase, reason, format string, args ...any) *verdict {
	return &verdict{phase: phase, reason: reason, message: truncate(fmt.Sprintf(format, args...))}
}

func pending(reason, format string, args ...any) *verdict {
	return newVerdict(v1alpha1.PhasePending, reason, format, args...)
}

func failed(reason, format string, args ...any) *verdict {
	return newVerdict(v1alpha1.PhaseFailed, reason, format, args...)
}

// starting is the first verdict of both kinds, so a problem's status does not change when it first follows its AnnealJob's.
func starting() *verdict {
	return pending(v1alpha1.ReasonStarting, "Waiting for the annealer pods to start")
}

// verdictOf reads back the verdict that a status was given.
func verdictOf(status *v1alpha1.RunStatus) *verdict {
	ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
	if ready == nil {
		return &verdict{}
	}
	return &verdict{phase: status.Phase, reason: ready.Reason, message: ready.Message}
}

func (v *verdict) Error() string { return v.message }

func (v *verdict) retried() *verdict {
	v.retry = true
	return v
}

// applyTo sets the phase and the conditions as kstatus reads them: exactly one
// of Ready, Reconciling and Stalled is True, and the last two are otherwise absent.
func (v *verdict) applyTo(status *v1alpha1.RunStatus, generation int64) {
	status.Phase, status.ObservedGeneration = v.phase, generation
	holding := v1alpha1.ConditionReconciling
	if v.phase == v1alpha1.PhaseSolved {
		holding = v1alpha1.ConditionReady
	} else if ended(v.phase) {
		holding = v1alpha1.ConditionStalled
	}
	for _, kind := range []string{v1alpha1.ConditionReady, v1alpha1.ConditionReconciling, v1alpha1.ConditionStalled} {
		condition := metav1.Condition{
			Type: kind, Status: metav1.ConditionFalse, Reason: v.reason, Message: v.message, ObservedGeneration: generation,
		}
		if kind == holding {
			condition.Status = metav1.ConditionTrue
		}
		if kind == holding || kind == v1alpha1.ConditionReady {
			meta.SetStatusCondition(&status.Conditions, condition)
		} else {
			meta.RemoveStatusCondition(&status.Conditions, kind)
		}
	}
}

// ended reports whether a phase lasts until the input changes.
func ended(phase v1alpha1.Phase) bool {
	return phase == v1alpha1.PhaseSolved || phase == v1alpha1.PhaseInfeasible || phase == v1alpha1.PhaseFailed
}

func truncate(message string) string {
	const ellipsis = "..."
	message = strings.ToValidUTF8(message, "?")
	if len(message) <= maxMessageBytes {
		return message
	}
	return strings.ToValidUTF8(message[:maxMessageBytes-len(ellipsis)], "") + ellipsis
}
