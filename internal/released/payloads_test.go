package released

import (
	"context"
	"encoding/json"
	"path/filepath"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// The run and shard that the payloads are for.
const (
	payloadRun   run.ID = "released-0123456789"
	payloadShard int    = 3
)

// No real run sets every field. These payloads do, so one that is renamed, dropped or retyped shows.
func TestEveryStoredFieldIsReadAndWrittenBack(t *testing.T) {
	for _, path := range fixtures(t, "payloads/*") {
		t.Run(path, func(t *testing.T) {
			text := readFile(t, path)
			opened, err := reopen(t, filepath.Base(path), text)
			must(t, err)
			report(t, losses("", decode[any](t, text), decode[any](t, encode(t, opened))))
		})
	}
}

// reopen reads a payload as the product does, and returns what was understood of it.
func reopen(t *testing.T, name string, text json.RawMessage) (any, error) {
	t.Helper()
	packed, err := run.Pack(text)
	must(t, err)
	stored := &corev1.ConfigMap{Data: map[string]string{name: string(text)}, BinaryData: map[string][]byte{name + ".gz": packed}}
	switch name {
	case "task.json":
		return run.ParseTask(string(text))
	case "journal.json":
		return run.ReadJournal(stored, payloadRun)
	case "report.json":
		return run.ReadReport(stored, payloadRun, payloadShard)
	case "embedding.json":
		return run.ReadHandoff(t.Context(), func(context.Context, string) (*corev1.ConfigMap, error) { return stored, nil }, payloadRun)
	}
	value := map[string]any{
		"steinerproblem.json": &v1alpha1.SteinerProblem{}, "annealjob.json": &v1alpha1.AnnealJob{},
		"tree-result.json": &pipeline.Result{}, "sample-result.json": &pipeline.SampleResult{},
	}[name]
	return value, json.Unmarshal(text, value)
}
