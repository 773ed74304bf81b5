package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/qubo"
	"github.com/steiner-operator/steiner/internal/qubo/formulation"
)

// QPUOptions say what to ask of a QPU.
type QPUOptions = qpu.Options

// UsesQPU reports whether the run tries a QPU.
func (o Options) UsesQPU() bool {
	return o.Method == MethodQPU || o.QPU != nil && cmp.Or(o.Method, MethodAuto) == MethodAuto
}

// MayFallBack reports whether CPUs may answer after that failure.
func (o Options) MayFallBack(failure *qpu.Failure) bool {
	return o.QPU != nil && o.QPU.Fallback || o.Method != MethodQPU && failure.Reason == qpu.ReasonDoesNotFit
}

func (o Options) request(model *qubo.Model) qpu.Request {
	return qpu.Request{
		Options: *cmp.Or(o.QPU, &QPUOptions{}), Model: model, Reads: cmp.Or(o.Reads, DefaultReads),
		Seed: o.Seed, Stream: uint64(o.Shard), Threads: o.threads(), EmbeddingTime: cmp.Or(o.TimeLimit, DefaultTimeLimit),
	}
}

// Embed runs one shard of the search for an embedding. o needs a Session.
func Embed(ctx context.Context, in *graph.Instance, o Options) (*qpu.Placement, error) {
	whole, summary, err := formulate(in, o)
	if err != nil {
		return nil, err
	}
	s := newShard(in, o)
	s.progress, s.result.Model = nil, summary
	_, expanded, err := s.prepareForQPU(ctx, whole)
	if err != nil {
		return nil, err
	}
	return EmbedQUBO(ctx, expanded, o)
}

// EmbedQUBO is Embed for a QUBO that stands for no instance.
func EmbedQUBO(ctx context.Context, model *qubo.Model, o Options) (*qpu.Placement, error) {
	return o.Session.Embed(ctx, o.request(model))
}

// prepareForQPU is bounded by work and never by time, so that every pod arrives at one model.
func (s *shard) prepareForQPU(ctx context.Context, whole *formulation.Model) (*formulation.Model, *qubo.Model, error) {
	if whole == nil {
		return nil, nil, &qpu.Failure{Reason: qpu.ReasonDoesNotFit, Message: formulation.ErrTooLarge.Error()}
	}
	model, err := s.prepare(ctx, whole)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, nil, err
	}
	if model.Variables > limits.MaxQPUVariables || model.Couplers > limits.MaxQPUCouplers {
		return nil, nil, &qpu.Failure{
			Reason:  qpu.ReasonDoesNotFit,
			Message: fmt.Sprintf("the QUBO has %d variables and %d couplers, far more than any QPU", model.Variables, model.Couplers),
		}
	}
	expanded, err := model.Expand()
	if err != nil {
		return nil, nil, &qpu.Failure{Reason: qpu.ReasonDoesNotFit, Message: err.Error()}
	}
	return model, expanded, nil
}

// sampleOnQPU samples on a QPU, and searches on CPUs if that fails and the options allow it.
func (s *shard) sampleOnQPU(ctx context.Context, whole *formulation.Model) error {
	if report := s.result.QPU; report == nil || report.Fallback == nil {
		err := s.tryQPU(ctx, whole)
		failure, failed := errors.AsType[*qpu.Failure](err)
		switch {
		case ctx.Err() != nil:
			// An interrupted run has a tree too, even if it never got as far as bounding.
			s.begin(ctx, StagePresolve)
			return nil //nolint:nilerr // The caller marks the result as interrupted.
		case !failed || !s.MayFallBack(failure):
			return err
		}
		s.began = time.Now()
		s.update(func(r *Result) bool {
			r.QPU = r.QPU.WithFallback(failure)
			return true
		})
	}
	s.search(ctx)
	return nil
}

func (s *shard) tryQPU(ctx context.Context, whole *formulation.Model) error {
	model, expanded, err := s.prepareForQPU(ctx, whole)
	if err != nil {
		return err
	}
	// The service keeps its answers, so a resumed run counts them all again.
	t := s.newTally(model, StageQPU)
	t.Samples = Samples{}
	return s.Session.Sample(ctx, s.request(expanded), t.count, func(report *qpu.Report) {
		samples := t.Samples
		s.update(func(r *Result) bool {
			r.QPU, r.Samples = report, &samples
			return true
		})
	})
}

// sampleBareOnQPU is sampleOnQPU for a QUBO that stands for no instance.
func sampleBareOnQPU(ctx context.Context, m *qubo.Model, o Options, c Checkpoints) (*SampleResult, error) {
	if c.Resume != nil && c.Resume.QPU != nil && c.Resume.QPU.Fallback != nil {
		return sampleBareOnCPUs(ctx, m, o, c)
	}
	var result SampleResult
	began := time.Now()
	err := o.Session.Sample(ctx, o.request(m), func(sample []bool, energy, reads int64) {
		result.add(SampleResult{BestEnergy: energy, Sample: sample, Reads: reads, Hits: reads, MeanEnergy: float64(energy)})
	}, func(report *qpu.Report) {
		if result.QPU, result.Seconds = report, time.Since(began).Seconds(); c.Progress != nil && result.Reads > 0 {
			c.Progress(new(result))
		}
	})
	failure, failed := errors.AsType[*qpu.Failure](err)
	switch {
	case ctx.Err() != nil && result.Reads > 0:
		result.Interrupted = true
		return &result, nil
	case ctx.Err() == nil && failed && o.MayFallBack(failure):
		// CPUs draw the reads that the QPU did not.
		result.QPU, result.Seconds = result.QPU.WithFallback(failure), 0
		c.Resume = &result
		return sampleBareOnCPUs(ctx, m, o, c)
	case err != nil:
		return nil, err
	}
	return &result, nil
}

// solveAllOnQPU keeps the best embedding of all shards, and then samples once.
func solveAllOnQPU(ctx context.Context, in *graph.Instance, o Options) (*Result, error) {
	var placements []*qpu.Placement
	for each := o; o.Shards > 1 && each.Shard < o.Shards; each.Shard++ {
		// A shard that fails is left out. If all do, Solve meets the cause itself.
		if placement, err := Embed(ctx, in, each); err == nil {
			placements = append(placements, placement)
		}
	}
	o.Session.Placement = qpu.BestPlacement(placements)
	return Solve(ctx, in, o)
}
