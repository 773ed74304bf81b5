package cli_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/cli"
	"github.com/steiner-operator/steiner/internal/testkit"
)

const samples = "../../config/samples/"

type outcome struct {
	code           int
	stdout, stderr string
}

func steiner(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := cli.Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code: code, stdout: stdout.String(), stderr: stderr.String()}
}

// output returns what a command prints, which must succeed.
func output(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	o := steiner(t, stdin, args...)
	if o.code != 0 {
		t.Fatalf("steiner %v: %+v", args, o)
	}
	return o.stdout
}

func decode[T any](t *testing.T, text string) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func solve(t *testing.T, stdin string, args ...string) v1alpha1.SteinerProblemStatus {
	t.Helper()
	return decode[v1alpha1.SteinerProblemStatus](t, output(t, stdin, append([]string{"solve", "-o", "JSON"}, args...)...))
}

func problem(spec string) string {
	return "apiVersion: steiner-operator.io/v1alpha1\nkind: SteinerProblem\nmetadata: {name: p}\nspec: {" + spec + "}\n"
}

const path = "graph: {edges: [{from: NO, to: SE, cost: 0.1}, {from: SE, to: FI, cost: 0.2}]}, "

func TestPaperExamples(t *testing.T) {
	for file, want := range map[string]string{
		"butterfly-depth2.yaml": "14 -396 410 QUBO 1-5 5-3",
		"butterfly-depth3.yaml": "9 -401 410 QUBO 1-5 5-2 2-3",
		"c4-spanning.yaml":      "8 -364 372 QUBO 1-2 1-3 3-4",
	} {
		s := solve(t, "", samples+file)
		got := []string{s.Cost.String(), s.BestEnergy.String(), s.QUBO.Offset.String(), s.FoundBy}
		for _, e := range s.Tree {
			got = append(got, fmt.Sprintf("%s-%s", e.From, e.To))
		}
		if !slices.Equal(got, strings.Fields(want)) || s.Phase != v1alpha1.PhaseSolved || s.Samples.Hits == 0 {
			t.Errorf("%s: got %v with %+v, want %s", file, got, s.Samples, want)
		}
	}
}

// These are Liu and Dinneen's Tables 1 and 3, with couplers whole and Table 3's last two cells corrected.
func TestPaperMatrices(t *testing.T) {
	for file, want := range map[string]string{
		"butterfly-depth2.yaml": `
			1    0    0    0  0    0  -41   0    0 205
			0 -201    0  410  0  410  410 -41  -41 -41
			0    0 -161    0  0    0    0   0  410   0
			0    0    0 -162  0  410  410   0    0   0
			0    0    0    0 44    0    0 205    0   0
			0    0    0    0  0 -154  410   0    0   0
			0    0    0    0  0    0 -159   0    0   0
			0    0    0    0  0    0    0  43    0   0
			0    0    0    0  0    0    0   0 -154   0
			0    0    0    0  0    0    0   0    0  46`,
		"c4-spanning.yaml": `
			-123    0 -31   0 248   0
			   0 -121   0 -31   0 248
			   0    0 -83 248   0   0
			   0    0   0 -89   0   0
			   0    0   0   0 -83   0
			   0    0   0   0   0 -89`,
	} {
		if got := output(t, "", "qubo", samples+file, "-o", "matrix"); !slices.Equal(strings.Fields(got), strings.Fields(want)) {
			t.Errorf("%s: got\n%swant%s", file, got, want)
		}
	}
}

func TestEveryQUBOFormatAnnealsToTheLeastEnergy(t *testing.T) {
	for _, format := range []string{"coo", "bqm", "qbsolv", "matrix"} {
		model := output(t, "", "qubo", samples+"butterfly-depth3.yaml", "-o", format)
		got := decode[struct {
			BestEnergy, Reads int
			Sample            []int
		}](t, output(t, model, "anneal", "-", "--reads", "500", "-o", "json"))
		if got.BestEnergy != -401 || got.Reads != 500 || len(got.Sample) != 18 {
			t.Errorf("%s: got %+v", format, got)
		}
	}
}

func TestAnIsingModelKeepsItsSpinsAndEnergies(t *testing.T) {
	got := output(t, "# vartype=SPIN\n0 0 0.5\n0 1 1\n", "anneal", "-")
	if !strings.Contains(got, "best energy -1.5 (offset 0)") || !strings.Contains(got, "sample [-1 1]") {
		t.Errorf("got %s", got)
	}
}

func TestDecimalsAndNamesAreKept(t *testing.T) {
	got := output(t, problem(path+"root: NO, terminals: [FI], maxDepth: 2"), "solve", "-")
	if want := "NO (root)\n└── SE (0.1, relay)\n    └── FI (0.2)\n\ncost 0.3 "; !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestFlagsOverrideTheManifest(t *testing.T) {
	s := solve(t, "", samples+"butterfly-depth2.yaml", "--max-depth", "3", "--terminals", "3", "--method", "tree", "--formulation", "tight")
	if s.Cost.String() != "9" || s.Samples != nil || s.QUBO.Formulation != v1alpha1.FormulationTight {
		t.Errorf("got %+v", s)
	}
}

func TestAGraphInAConfigMapDocument(t *testing.T) {
	text := problem("graph: {configMapRef: {name: g}}, root: 1, spanning: yes, maxDepth: 1") +
		"---\napiVersion: v1\nkind: ConfigMap\nmetadata: {name: g}\ndata: {g.stp: \"SECTION Graph\\nNodes 2\\nE 1 2 7\\nEND\\nEOF\"}\n"
	if s := solve(t, text, "-"); s.Cost.String() != "7" {
		t.Errorf("got %+v", s)
	}
}

func TestPublicInstances(t *testing.T) {
	for _, c := range [][4]string{{"steinlib/b18.stp", "44", "6", "235"}, {"gouveia/tc40-1.stp", "41", "3", "609"}} {
		s := solve(t, "", testkit.Shared(t, "instances/"+c[0]), "--root", c[1], "--max-depth", c[2], "--method", "Tree", "--reads", "32")
		if s.Cost.String() != c[3] {
			t.Errorf("%s: got %s, want %s", c[0], s.Cost, c[3])
		}
	}
}

func TestExitCodes(t *testing.T) {
	good := problem(path + "root: NO, terminals: [FI], maxDepth: 2")
	for _, c := range []struct {
		stdin, args string
		code        int
		want        string
	}{
		{good, "solve - --max-depth 1", 3, `terminal "FI" within depth 1; the smallest depth that works is 2`},
		{good, "qubo - --max-depth 1", 3, `terminal "FI"`},
		{good, "solve - --root DK", 2, `root "DK" is not a vertex`},
		{good, "solve - --terminals FI,DK", 2, `terminal "DK" is not a vertex`},
		{good, "solve - --method magic", 2, "choose from Auto, Tree, QUBO"},
		{detour, "solve - --method QUBO", 2, "no hop limit has no QUBO, and the method QUBO needs one"},
		{detour, "solve - --method QPU", 2, "the method QPU needs one"},
		{detour, "manifest - --method QUBO", 2, "the method QUBO needs one"},
		{detour, "qubo -", 2, "no hop limit has no QUBO: give --max-depth"},
		{strings.Replace(good, "maxDepth: 2", "maxDepth: 0", 1), "solve -", 2, "spec.maxDepth is 0"},
		{good, "solve - --gap 0.01", 2, "such as 1%"},
		{strings.Replace(good, "maxDepth: 2", "solver: {gap: lots}", 1), "solve -", 2, `spec.solver.gap: the gap "lots"`},
		{good, "solve - --start -", 2, "cannot both be standard input"},
		{good, "solve - --start no-such-file", 2, "--start: open no-such-file"},
		{good, "solve - --reads 0", 2, "a whole number from 1"},
		{good, "qubo - --formulation paper --max-depth 9000000", 2, "can be expanded"},
		{strings.Replace(good, "0.2", "-2", 1), "solve - --terminals SE", 2, "negative cost -2"},
		{strings.Replace(good, "0.2", ".nan", 1), "solve -", 2, "spec.graph.edges[1].cost"},
		{strings.Replace(good, "to: FI", "to: 010", 1), "solve -", 2, "line 4: write 010"},
		{strings.Replace(good, "maxDepth", "maxdepth", 1), "solve -", 2, `unknown field "spec.maxdepth"`},
		{problem(path + "spanning: true, root: NO, maxDepth: 2, solver: {method: Magic}"), "solve -", 2, `unknown method "Magic"`},
		{problem("graph: {configMapRef: {name: g}}, maxDepth: 1"), "solve -", 2, `ConfigMap "g"`},
		{problem("root: &a [*a]"), "solve -", 2, "standard input"},
		{"", "solve no-such-file", 2, "no-such-file"},
		{"0 1 x\n", "anneal -", 2, "line 1"},
		{"", "solve", 2, "steiner solve --help"},
		{"", "resolve", 2, "unknown command"},
	} {
		if o := steiner(t, c.stdin, strings.Fields(c.args)...); o.code != c.code || !strings.Contains(o.stderr, c.want) || o.stdout != "" {
			t.Errorf("steiner %s: got %+v, want code %d and %q", c.args, o, c.code, c.want)
		}
	}
}
