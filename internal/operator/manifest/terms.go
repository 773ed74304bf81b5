package manifest

import (
	"fmt"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/pipeline"
	"github.com/steiner-operator/steiner/internal/qubo"
)

// Model returns the QUBO that an AnnealJob lists inline. Every error is the user's.
func Model(terms []v1alpha1.Term) (m *qubo.Model, warnings []string, err error) {
	parsed := make([]qubo.Term, len(terms))
	for k, term := range terms {
		value, err := decimal.Parse(string(term.Value))
		if err != nil {
			return nil, nil, fmt.Errorf("spec.qubo.terms[%d].value: %w", k, err)
		}
		parsed[k] = qubo.Term{I: int(term.I), J: int(term.J), Value: value}
	}
	if m, warnings, err = qubo.FromTerms(parsed); err != nil {
		return nil, nil, fmt.Errorf("spec.qubo.terms: %w", err)
	}
	return m, warnings, nil
}

// ModelStatus describes a QUBO that stands for no instance. An Ising model gets its own offset back.
func ModelStatus(m *qubo.Model) *v1alpha1.QUBOStatus {
	return &v1alpha1.QUBOStatus{
		Variables: int64(m.Variables()), Couplers: int64(len(m.Couplers)), Offset: number(m.Offset-m.SpinShift, m.Scale),
	}
}

// Sample writes a checked result in the model's own terms: an Ising model gets its spins and its energies.
func Sample(m *qubo.Model, r *pipeline.SampleResult) (v1alpha1.Solution, []int32) {
	sample := make([]int32, len(r.Sample))
	for i, set := range r.Sample {
		if set {
			sample[i] = 1
		} else if m.Spin {
			sample[i] = -1
		}
	}
	solution := v1alpha1.Solution{
		BestEnergy: number(r.BestEnergy+m.SpinShift, m.Scale),
		QUBO:       ModelStatus(m),
		Samples:    &v1alpha1.SampleStatus{Reads: r.Reads, Feasible: r.Reads, Hits: r.Hits},
	}
	solution.Embedding, solution.QPU = qpuStatus(r.QPU)
	return solution, sample
}
