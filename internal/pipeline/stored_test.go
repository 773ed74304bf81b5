package pipeline_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// Clusters hold inputs and checkpoints across upgrades. If this fails, migrate: never rewrite the file.
func TestAStoredRunOfFormatVersion1Resumes(t *testing.T) {
	text, err := os.ReadFile("testdata/stored-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	var stored struct {
		Frozen     []byte
		Digest     string
		Checkpoint *pipeline.Result
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&stored); err != nil {
		t.Fatal(err)
	}
	in, err := graph.UnmarshalInstance(stored.Frozen)
	if err != nil || in.Digest() != stored.Digest {
		t.Fatalf("got %+v, %v", in, err)
	}
	o := pipeline.Options{Method: pipeline.MethodQUBO, Reads: 128, Resume: stored.Checkpoint}
	if err := pipeline.Check(in, describe(t, in, o), o.Resume); err != nil {
		t.Fatal(err)
	}
	if r := solve(t.Context(), t, in, o); r.Cost != 9 || r.Samples.Reads != 128 || r.Hits() <= o.Resume.Hits() {
		t.Errorf("got %+v with %+v", r, r.Samples)
	}
}
