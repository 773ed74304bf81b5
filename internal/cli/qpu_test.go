package cli_test

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
)

func TestSolveOnAnEmulatedQPU(t *testing.T) {
	shape, _ := topology.Parse("pegasus:3")
	service, err := emulator.New(emulator.Options{Topology: shape, Token: "right-token"})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(service)
	defer server.Close()
	defer service.Close()
	t.Setenv("DWAVE_API_ENDPOINT", server.URL+emulator.BasePath)
	t.Setenv("DWAVE_API_TOKEN", "right-token")
	t.Setenv("DWAVE_API_SOLVER", service.Solver().Identity.Name)
	file := samples + "butterfly-depth3.yaml"

	s := solve(t, "", file, "--method", "qpu", "--gauges", "2", "--annealing-time", "50us")
	if s.BestEnergy.String() != "-401" || s.FoundBy != "QPU" || !s.QPU.Emulated || len(s.QPU.ProblemIDs) != 2 || s.Embedding.Qubits < 18 ||
		service.Submissions()[0].AnnealingTime != 50 {
		t.Errorf("got %+v with %+v", s, s.QPU)
	}
	if got := output(t, "", "solve", file, "--method", "qpu"); !strings.Contains(got, "emulated QPU") {
		t.Errorf("got %s", got)
	}

	sent := service.Accepted()
	unlimited := problem(path + "root: NO, terminals: [FI], solver: {qpu: {secretName: s}}")
	if got := output(t, unlimited, "solve", "-"); !strings.Contains(got, "in place of the QPU: a problem with no hop limit") || service.Accepted() != sent {
		t.Errorf("Auto with no hop limit: got %s", got)
	}
	if o := steiner(t, "", "solve", file, "--method", "qpu", "--max-access-time", "0s"); o.code != 1 || service.Accepted() != sent {
		t.Errorf("over the limit: got %+v", o)
	}
	t.Setenv("DWAVE_API_TOKEN", "wrong-token")
	if o := steiner(t, "", "solve", file, "--method", "qpu"); o.code != 1 || !strings.Contains(o.stderr, "not authorized") || strings.Contains(o.stderr, "wrong-token") {
		t.Errorf("with a bad token: got %+v", o)
	}
	if got := output(t, "", "solve", file, "--method", "qpu", "--fallback"); !strings.Contains(got, "CPUs answered in place of the QPU") {
		t.Errorf("got %s", got)
	}
}
