package released

import (
	"encoding/json"
	"testing"

	"github.com/steiner-operator/steiner/api/v1alpha1"
)

// hashedSpec is a SteinerProblem called Name, with any ConfigMap that it needs, and its run.
type hashedSpec struct {
	Name      string            `json:"name"`
	RunHash   string            `json:"runHash"`
	AnnealJob string            `json:"annealJob"`
	Objects   []json.RawMessage `json:"objects"`
}

// Another hash would run a solved problem again, and pay for its QPU time twice.
func TestSpecsKeepTheirRunHashes(t *testing.T) {
	for _, path := range fixtures(t, "hashes.json") {
		t.Run(path, func(t *testing.T) {
			for _, spec := range decode[[]hashedSpec](t, readFile(t, path)) {
				settled := newOperator(t, spec.Objects).settle(t)
				status := decode[v1alpha1.SteinerProblem](t, settled["SteinerProblem/"+spec.Name]).Status
				if status.RunHash != spec.RunHash || status.AnnealJob != spec.AnnealJob {
					t.Errorf("%s had the hash %s and the AnnealJob %s, and has %q and %q: %v",
						spec.Name, spec.RunHash, spec.AnnealJob, status.RunHash, status.AnnealJob, status.Conditions)
				}
			}
		})
	}
}
