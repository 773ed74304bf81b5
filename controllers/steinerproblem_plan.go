package controllers

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

const runHashBytes = 16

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
	if p.hash, err = runHash(p.spec.Instance.Digest, spec.Solver); err != nil {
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

// runHash identifies what affects the answer. Defaults count as unset, so neither
// spelling one out nor a release that adds an optional field runs anything again.
func runHash(digest string, solver v1alpha1.SolverSpec) (string, error) {
	if solver.Method == v1alpha1.MethodAuto {
		solver.Method = ""
	}
	if solver.Formulation == v1alpha1.FormulationTight {
		solver.Formulation = ""
	}
	if solver.Shards == 1 {
		solver.Shards = 0
	}
	if solver.Presolve != nil && *solver.Presolve {
		solver.Presolve = nil
	}
	if !manifest.Options(solver).UsesQPU() {
		solver.QPU = nil
	}
	options, err := json.Marshal(solver)
	if err != nil {
		return "", fmt.Errorf("hashing the solver's options: %w", err)
	}
	sum := sha256.Sum256(append([]byte(digest), options...))
	return hex.EncodeToString(sum[:runHashBytes]), nil
}
