package run_test

import (
	"testing"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

func TestAGapCountsInTheHashByItsValue(t *testing.T) {
	hash := func(gap string) string {
		h, err := run.Hash("digest", v1alpha1.SolverSpec{Gap: gap})
		if err != nil {
			t.Fatal(err)
		}
		return h
	}
	if hash("0.0%") != hash("") || hash("01.50%") != hash("1.5%") || hash("1.5%") == hash("") || hash("1.5%") == hash("1%") {
		t.Error("only the value of a gap above zero should change the hash")
	}
}
