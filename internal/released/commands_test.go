package released

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/steiner-operator/steiner/internal/cli"
)

// command is a command line, and what a release answered. Every problem has one optimum.
type command struct {
	Args []string `json:"args"`
	// Input names the file beside the fixture, under inputs, that is piped in.
	Input string `json:"input,omitempty"`
	Code  int    `json:"code"`
	// Format says how programs read Stdout. It is empty where that is for people.
	Format string `json:"format,omitempty"`
	Stdout string `json:"stdout,omitempty"`
}

// searchDependent are the fields that a better search, or another machine, may change.
var searchDependent = []string{
	"foundBy", "seconds", "kernel", "meanEnergy", "hits", "feasible", "chains", "qubits", "maxChain", "warnings",
}

func TestCommandsKeepTheirExitCodesAndOutputs(t *testing.T) {
	for _, path := range fixtures(t, "commands.json") {
		t.Run(path, func(t *testing.T) {
			t.Setenv("WORKER_IMAGE", "")
			for _, released := range decode[[]command](t, readFile(t, path)) {
				line, stdin := "steiner "+strings.Join(released.Args, " "), ""
				if released.Input != "" {
					line, stdin = line+" <"+released.Input, string(readFile(t, filepath.Join(filepath.Dir(path), "inputs", released.Input)))
				}
				code, stdout, stderr := steiner(t, stdin, released.Args...)
				if code != released.Code {
					t.Errorf("%s exited with %d, and exits with %d: %s", line, released.Code, code, stderr)
				} else if released.Format != "" {
					want, got := parseOutput(t, released.Format, released.Stdout), parseOutput(t, released.Format, stdout)
					report(t, losses(line+": ", want, got, searchDependent...))
				}
			}
		})
	}
}

func steiner(t *testing.T, stdin string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code = cli.Run(t.Context(), args, strings.NewReader(stdin), &out, &errs)
	return code, out.String(), errs.String()
}

// statements find what a program may rely on in outputs whose looks or rows are free to change.
var statements = map[string]*regexp.Regexp{
	"dot": regexp.MustCompile(`digraph|"[^"]*" -> "[^"]*"|cost="[^"]*"|role=\w+, depth=\d+`),
	"svg": regexp.MustCompile(`<svg|</svg>`),
	"lp":  regexp.MustCompile(`(?m)x_\d+_\d+_\d+|^(Minimize|Subject To|End)$`),
}

// parseOutput returns an output as decoded JSON.
func parseOutput(t *testing.T, format, text string) any {
	t.Helper()
	switch format {
	case "json":
		return sortTrees(decode[any](t, []byte(text)))
	case "yaml":
		data, err := yaml.YAMLToJSON([]byte(text))
		must(t, err)
		return parseOutput(t, "json", string(data))
	case "csv":
		return parseTable(t, text)
	case "exact":
		return text
	}
	found := object{}
	for _, statement := range statements[format].FindAllString(text, -1) {
		found[statement] = true
	}
	return found
}

// parseTable keys each cell by its column's place and name, so that columns may be added at the end.
func parseTable(t *testing.T, text string) any {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatalf("%q is no table: %v", text, err)
	}
	slices.SortFunc(records[1:], slices.Compare)
	var rows []any
	for _, record := range records[1:] {
		row := object{}
		for i, cell := range record {
			row[fmt.Sprint(i, ":", records[0][i])] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

// sortTrees orders the tree of each status, since the order of edges is not promised.
func sortTrees(output any) any {
	statuses, isList := output.([]any)
	if !isList {
		statuses = []any{output}
	}
	for _, status := range statuses {
		tree, _ := status.(object)["tree"].([]any)
		slices.SortFunc(tree, func(a, b any) int { return cmp.Compare(fmt.Sprint(a.(object)["to"]), fmt.Sprint(b.(object)["to"])) })
	}
	return output
}
