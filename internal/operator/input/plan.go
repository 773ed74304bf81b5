package controllers

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// plan is the run that a problem asks for.
type plan struct {
	hash     string
	spec     v1alpha1.AnnealJobSpec
	frozen   []byte
	model    *v1alpha1.QUBOStatus
	warnings []string
}

// newPlan reads and checks a problem in near-linear time. Where no run should start, the error is a verdict.
func newPlan(ctx context.Context, spec *v1alpha1.SteinerProblemSpec, source file) (*plan, error) {
	if err := admitInline(ctx, spec.Graph.Edges); err != nil {
		return nil, err
	}
	instance, warnings, err := manifest.Instance(spec, source.name, source.data, limits.InCluster)
	if err != nil {
		return nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}
	if err := instance.Feasible(); err != nil {
		return nil, newVerdict(v1alpha1.PhaseInfeasible, v1alpha1.ReasonInfeasible, "%v", err)
	}
	model, err := pipeline.Describe(instance, manifest.Options(spec.Solver))
	if err != nil {
		return nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}

	p := &plan{
		model:    manifest.QUBOStatus(model),
		warnings: boundWarnings(warnings),
		spec: v1alpha1.AnnealJobSpec{
			Instance:   &v1alpha1.FrozenInstance{Digest: instance.Digest(), ModelDigest: model.Digest},
			Solver:     spec.Solver,
			Scheduling: spec.Scheduling,
			Suspend:    spec.Suspend,
		},
	}
	if p.frozen, err = instance.MarshalBinary(); err != nil {
		return nil, fmt.Errorf("freezing the instance: %w", err)
	}
	if err := run.CheckInputSize(p.frozen); err != nil {
		return nil, failed(v1alpha1.ReasonInvalidInput, "%v", err)
	}
	if p.hash, err = run.Hash(p.spec.Instance.Digest, spec.Solver); err != nil {
		return nil, err
	}
	return p, nil
}

// admitInline refuses edges that leave their object no room for the answer, and takes the lane for many.
func admitInline(ctx context.Context, edges []v1alpha1.Edge) error {
	text, err := json.Marshal(edges)
	if err != nil {
		return failed(v1alpha1.ReasonInvalidInput, "spec.graph.edges: %v", err)
	}
	if len(text) > limits.MaxInlineBytes {
		return failed(v1alpha1.ReasonInvalidInput, "spec.graph.edges takes %d bytes, and the limit is %d: put the graph in a ConfigMap, as steiner manifest does",
			len(text), limits.MaxInlineBytes)
	}
	return enterLaneFor(ctx, int64(len(text)))
}
