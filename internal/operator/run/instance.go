package run

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// instanceWorkload searches for a tree. Its results are pipeline.Results.
type instanceWorkload struct {
	task     Task
	instance *graph.Instance
	digest   string
	options  pipeline.Options
	// describe counts the QUBO once, however many reports are checked.
	describe func() (pipeline.ModelSummary, error)
}

// unpackedInstanceSize measures the gzip stream that follows a frozen instance's version byte.
func unpackedInstanceSize(frozen []byte) int64 {
	return UnpackedSize(frozen[min(1, len(frozen)):], limits.InCluster.UnpackedBytes)
}

// openInstance checks the limits again, since anyone who can create a ConfigMap can forge an input.
func openInstance(task Task, frozen []byte) (embeddable, error) {
	most := limits.InCluster
	if unpackedInstanceSize(frozen) > most.UnpackedBytes {
		return nil, fmt.Errorf("it unpacks to more than %d bytes", most.UnpackedBytes)
	}
	instance, err := graph.UnmarshalInstance(frozen)
	if err != nil {
		return nil, err
	}
	if instance.Vertices() > most.Vertices || len(instance.Edges) > most.Edges {
		return nil, fmt.Errorf("it has more than %d vertices or %d edges", most.Vertices, most.Edges)
	}
	w := &instanceWorkload{task: task, instance: instance, digest: instance.Digest(), options: task.options()}
	w.describe = sync.OnceValues(func() (pipeline.ModelSummary, error) { return pipeline.Describe(instance, w.options) })
	return w, nil
}

func (w *instanceWorkload) Digest() string { return w.digest }

func (w *instanceWorkload) Memory() int64 { return pipeline.MemoryEstimate(w.instance, w.options) }

// optionsFor returns a shard's options, once it is sure that the pod and the operator mean one QUBO.
func (w *instanceWorkload) optionsFor(shard Shard) (pipeline.Options, error) {
	model, err := w.describe()
	if err != nil {
		return pipeline.Options{}, err
	}
	if model.Digest != w.task.ModelDigest {
		return pipeline.Options{}, fmt.Errorf("this image derives the QUBO %s, and the operator derived %s: are they of one release?", model.Digest, w.task.ModelDigest)
	}
	return shard.apply(w.options), nil
}

func (w *instanceWorkload) embed(ctx context.Context, shard Shard) (*qpu.Placement, error) {
	options, err := w.optionsFor(shard)
	if err != nil {
		return nil, err
	}
	return pipeline.Embed(ctx, w.instance, options)
}

func (w *instanceWorkload) Solve(ctx context.Context, shard Shard) (json.RawMessage, bool, error) {
	options, err := w.optionsFor(shard)
	if err != nil {
		return nil, false, err
	}
	options.Progress = func(result *pipeline.Result) { shard.Progress(result) }
	if shard.Resume != nil {
		if options.Resume, err = decode[pipeline.Result](shard.Resume); err != nil {
			return nil, false, err
		}
	}
	result, err := pipeline.Solve(ctx, w.instance, options)
	if err != nil {
		return nil, false, err
	}
	return encode(result, result.Interrupted)
}

func (w *instanceWorkload) Verify(text json.RawMessage) (bool, error) {
	result, err := decode[pipeline.Result](text)
	if err != nil {
		return false, err
	}
	model, err := w.describe()
	if err != nil {
		return false, err
	}
	if err := pipeline.Check(w.instance, model, result); err != nil {
		return false, err
	}
	return result.Conclusive(w.options), nil
}

func (w *instanceWorkload) Merge(texts []json.RawMessage) (Answer, error) {
	results, err := decodeAll[pipeline.Result](texts)
	if err != nil {
		return Answer{}, err
	}
	model, err := w.describe()
	if err != nil {
		return Answer{}, err
	}
	merged, err := pipeline.Merge(w.instance, model, results)
	if err != nil {
		return Answer{}, err
	}
	return Answer{Solution: manifest.Solution(w.instance, merged)}, nil
}
