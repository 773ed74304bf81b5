package pipeline

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/qubo/formulation"
	"github.com/steiner-operator/steiner/internal/solver/bound"
)

// ModelSummary describes a QUBO without its terms. It is zero if the figures outgrow 64 bits.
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

// formulate returns a nil model if it is too large even to count and the method can do without.
func formulate(in *graph.Instance, o Options) (*formulation.Model, ModelSummary, error) {
	if err := cmp.Or(o.Validate(), in.Feasible()); err != nil {
		return nil, ModelSummary{}, refusal{err}
	}
	if !in.Limited() {
		return nil, ModelSummary{}, o.needsLimit()
	}
	build := formulation.Tight
	if o.Formulation == FormulationPaper {
		build = formulation.Paper
	}
	model, err := build(in)
	needed := o.Method == MethodQUBO
	// Presolve may yet shrink a model that has too many couplers.
	if err == nil && needed && (!o.presolves() || model.Variables > bound.MaxLayeredArcs) {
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

// needsLimit refuses the methods that sample a QUBO, whose variables are arcs at a depth.
func (o Options) needsLimit() error {
	if o.Method != MethodQUBO && o.Method != MethodQPU {
		return nil
	}
	return refusal{fmt.Errorf("the method %s needs a hop limit, since only a problem with one has a QUBO: "+
		"give --max-depth or spec.maxDepth, or use the method Auto or Tree", o.Method)}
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
