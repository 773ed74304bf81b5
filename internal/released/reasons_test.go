package released

import (
	"testing"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
)

// These are stored in reports and shown in statuses, but are declared outside api/.
func TestQPUFailuresKeepTheirReasons(t *testing.T) {
	for released, current := range map[string]string{
		"DoesNotFit":          qpu.ReasonDoesNotFit,
		"Unauthorized":        qpu.ReasonUnauthorized,
		"SolverNotFound":      qpu.ReasonSolverNotFound,
		"SolverOffline":       qpu.ReasonSolverOffline,
		"WorkingGraphChanged": qpu.ReasonGraphChanged,
		"QuotaExhausted":      qpu.ReasonQuotaExhausted,
		"AccessTimeExceeded":  qpu.ReasonAccessTimeExceeded,
		"ServiceUnavailable":  qpu.ReasonServiceUnavailable,
		"ProblemRejected":     qpu.ReasonProblemRejected,
		"ProblemCancelled":    qpu.ReasonProblemCancelled,
		"ProblemLost":         qpu.ReasonProblemLost,
	} {
		if current != released {
			t.Errorf("the reason %s is now %s", released, current)
		}
	}
}
