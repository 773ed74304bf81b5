// Package internal_test holds the layout that docs/architecture.md describes.
package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/steiner-operator/steiner/"

// kubernetes stands for its libraries, and for our API's types, which are built on them.
const kubernetes = "kubernetes"

// anyone may be imported by every part.
var anyone = []string{"decimal", "limits", "version"}

// mayImport lists, for each part of the product, the other parts that it may import.
var mayImport = map[string][]string{
	"cli":         {kubernetes, "controllers", "operator", "pipeline", "dwave", "qubo", "network"},
	"controllers": {kubernetes, "operator", "pipeline", "dwave", "qubo", "network"},
	"operator":    {kubernetes, "pipeline", "dwave", "qubo", "network"},
	"pipeline":    {"dwave", "qubo", "solver", "network"},
	"dwave":       {"qubo"},
	"qubo":        {"solver", "network"},
	"solver":      {"network"},
	"network":     {},
	"decimal":     {},
	"limits":      {},
	"version":     {},
}

// onlyForTests may import anything, and no product code may import them.
var onlyForTests = []string{"released", "testkit"}

// partOf returns the part that a package belongs to, or "" for other people's libraries.
func partOf(path string) string {
	if strings.HasPrefix(path, "k8s.io/") || strings.HasPrefix(path, "sigs.k8s.io/") || strings.HasPrefix(path, module+"api/") {
		return kubernetes
	}
	rest, ours := strings.CutPrefix(path, module)
	if !ours {
		return ""
	}
	part, _, _ := strings.Cut(strings.TrimPrefix(rest, "internal/"), "/")
	return part
}

func TestImportsPointOneWay(t *testing.T) {
	check := func(path string, _ fs.DirEntry, err error) error {
		from := partOf(module + filepath.ToSlash(path))
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || slices.Contains(onlyForTests, from) {
			return err
		}
		allowed, known := mayImport[from]
		if !known {
			t.Errorf("%s is in no part of the architecture", path)
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join("..", path), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if to := partOf(imported); !slices.Contains(slices.Concat(allowed, anyone, []string{"", from}), to) {
				t.Errorf("%s imports %s, but %s may not depend on %s", path, imported, from, to)
			}
		}
		return nil
	}
	for _, top := range []string{"controllers", "internal"} {
		if err := fs.WalkDir(os.DirFS(".."), top, check); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheManualNamesEveryPackage(t *testing.T) {
	page, err := os.ReadFile("../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, pattern := range []string{"*/*.go", "*/*/*.go"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			if name := filepath.Base(filepath.Dir(file)); !strings.Contains(string(page), "`"+name+"`") {
				t.Fatalf("docs/architecture.md does not name the package internal/%s", filepath.Dir(file))
			}
		}
	}
}
