package cli_test

import (
	"strings"
	"testing"
)

func TestTheHopLimitIsOptional(t *testing.T) {
	if s := solve(t, detour, "-"); s.Cost.String() != "2" || !s.Optimal || s.QUBO != nil || s.BestEnergy != nil {
		t.Errorf("got %+v", s)
	}
	for args, want := range map[string]string{
		"solve -":  "edges 2, depth 2, found by",
		"draw -":   "no hop limit",
		"export -": "with no hop limit",
		"solve " + samples + "butterfly-depth2.yaml --max-depth none --method auto": "cost 9 (optimal)",
	} {
		if got := output(t, detour, strings.Fields(args)...); !strings.Contains(got, want) {
			t.Errorf("steiner %s: got %s, want %q", args, got, want)
		}
	}
}

func TestAManifestKeepsItsGapAndHasNoLimit(t *testing.T) {
	got := output(t, detour, "manifest", "-", "--gap", "2.50%")
	if strings.Contains(got, "maxDepth") || !strings.Contains(got, `gap: "2.5%"`) || solve(t, got, "-").Phase != "Solved" {
		t.Errorf("got %s", got)
	}
}
