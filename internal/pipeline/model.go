package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/qubo/formulation"
	"github.com/steiner-operator/steiner/internal/solver"
)

// ModelSummary describes a QUBO without its terms. It is zero if the problem has no hop limit,
// or the figures outgrow 64 bits.
type ModelSummary struct {
	Formulation Formulation `json:"formulation"`
	Variables   int64       `json:"variables"`
	Couplers    int64       `json:"couplers"`
	Penalty     int64       `json:"penalty"`
	Offset      int64       `json:"offset"`
	Scale       int         `json:"scale"`
	Digest      string      `json:"digest"`
}

// Describe returns the QUBO of a feasible instance, before any presolve. An error means that
// the options cannot work on this instance.
func Describe(in *graph.Instance, o Options) (ModelSummary, error) {
	_, summary, err := formulate(in, o)
	return summary, err
}

// DescribeBeside counts the QUBO in the background, unless a sampler will count it. The function
// waits for the figures. They are zero where Describe fails, since Solve then fails too.
func DescribeBeside(in *graph.Instance, o Options) func() ModelSummary {
	describe := sync.OnceValue(func() (model ModelSummary) {
		if !o.samples() && in.Limited() {
			model, _ = Describe(in, o)
		}
		return model
	})
	go describe()
	return describe
}

// ErrNoQUBO refuses what needs a QUBO, whose variables are arcs at a depth.
var ErrNoQUBO = errors.New("a problem with no hop limit has no QUBO")

// admit refuses a run that cannot work.
func admit(in *graph.Instance, o Options) error {
	if err := cmp.Or(o.ValidateFor(in), in.Feasible()); err != nil {
		return refusal{err}
	}
	return nil
}

// formulate returns a nil model if the method can do without one, and there is none or it is too
// large even to count.
func formulate(in *graph.Instance, o Options) (*formulation.Model, ModelSummary, error) {
	if err := admit(in, o); err != nil || !in.Limited() {
		return nil, ModelSummary{}, err
	}
	build := formulation.Tight
	if o.Formulation == FormulationPaper {
		build = formulation.Paper
	}
	model, err := build(in)
	needed := o.Method == MethodQUBO
	// Presolve may yet shrink a model that has too many couplers.
	if err == nil && needed && (!o.presolves() || model.Variables > solver.MaxPresolvedArcs) {
		err = model.Expandable()
	}
	switch {
	case errors.Is(err, formulation.ErrTooLarge) && !needed:
		return nil, ModelSummary{}, nil
	case err != nil:
		return nil, ModelSummary{}, tooLarge(err)
	}
	return model, summarise(in, o, model), nil
}

func tooLarge(err error) error {
	return refusal{fmt.Errorf("%w; the methods Auto and Tree do not need it", err)}
}

func summarise(in *graph.Instance, o Options, model *formulation.Model) ModelSummary {
	return ModelSummary{
		Formulation: cmp.Or(o.Formulation, FormulationTight), Variables: model.Variables, Couplers: model.Couplers,
		Penalty: model.Penalty, Offset: model.Offset, Scale: in.Scale, Digest: model.Digest(),
	}
}
