package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func saved(t *testing.T, text string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "earlier")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

// detour has a cheap deep tree and a dear shallow one, and names that CSV and YAML must escape.
var detour = problem(`graph: {edges: [{from: NO, to: "=x", cost: 1}, {from: "=x", to: 7, cost: 1}, {from: NO, to: 7, cost: 5}]}, root: NO, terminals: [7]`)

func TestEveryOutputWithATreeIsAStart(t *testing.T) {
	status := output(t, detour, "solve", "-", "-o", "json")
	for name, earlier := range map[string]string{
		"json":     status,
		"yaml":     output(t, detour, "solve", "-", "-o", "yaml"),
		"csv":      output(t, detour, "solve", "-", "-o", "csv"),
		"range":    output(t, detour, "solve", "-", "-o", "yaml", "--max-depth", "1..2"),
		"resource": "kind: ConfigMap\n---\n" + detour + "status: " + strings.ReplaceAll(status, "\n", ""),
		"list":     `{"kind": "List", "items": [{"status": ` + status + `}]}`,
	} {
		// Any tree is within this gap, so no search begins.
		s := solve(t, detour, "-", "--start", saved(t, earlier), "--gap", "100%")
		if s.Cost.String() != "2" || s.FoundBy != "Start" || s.Optimal || len(s.Warnings) > 0 {
			t.Errorf("%s: got %+v", name, s)
		}
	}
}

func TestAStartThatNoLongerFitsDrawsAWarning(t *testing.T) {
	for _, c := range []struct{ earlier, flags, cost, want string }{
		{"from,to\nNO,=x\n=x,7\n", "--max-depth 1", "5", `"7" is at depth 2, outside 1 to 1`},
		{"from,to\nNO,gone\ngone,7\n", "", "2", `"gone" is not a vertex of the graph`},
		{"from,to\nNO,7\n", "--spanning", "2", `does not reach terminal "=x"`},
	} {
		s := solve(t, detour, append(strings.Fields(c.flags), "-", "--start", saved(t, c.earlier))...)
		if s.Cost.String() != c.cost || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], c.want) {
			t.Errorf("%q with %s: got %+v", c.earlier, c.flags, s)
		}
	}
}

func TestABadStartIsRefusedWithItsPlace(t *testing.T) {
	for earlier, want := range map[string]string{
		"":                                     "there is no tree; expected",
		output(t, detour, "solve", "-"):        "there is no tree; expected",
		"from,to\na,b\nc\n":                    "line 3: wrong number of fields",
		"from,to\na,b\nc,b\n":                  `line 3: "b" hangs from both "a" and "c"`,
		"from,to\na,a\n":                       `line 2: "a" hangs from itself`,
		"{\n\"tree\": [\n{":                    "line 3",
		`{"tree": 3}`:                          "tree cannot be a JSON number",
		`{"tree": [3]}`:                        "tree[0]: an edge has the fields from and to, but this is 3",
		"status:\n  tree: [{from: 1}]\n":       "status.tree[0]: an edge needs both from and to",
		`[{"tree": [{"from": 1.5, "to": 2}]}]`: "[0].tree[0]: a vertex is an integer or a string, not 1.5",
		`{"phase": "Infeasible"}`:              "the phase is Infeasible",
		`{"resultRef": {"name": "big"}}`:       `ConfigMap "big"`,
	} {
		file := saved(t, earlier)
		if o := steiner(t, detour, "solve", "-", "--start", file); o.code != 2 || !strings.Contains(o.stderr, file+": ") || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: got %+v, want %q", earlier, o, want)
		}
	}
}
