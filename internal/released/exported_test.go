package released

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestPackagesKeepWhatTheyExport(t *testing.T) {
	current := exportedAPI(t)
	for _, path := range fixtures(t, "api.txt") {
		t.Run(path, func(t *testing.T) {
			for line := range strings.Lines(string(readFile(t, path))) {
				if line = strings.TrimSpace(line); !slices.Contains(current, line) {
					t.Errorf("gone or changed: %s", line)
				}
			}
		})
	}
}

// exportedAPI lists one feature a line, as Go's own api/go1.txt does. Unlike the compiler's export
// data, which apidiff stores, such a list stays readable with every later Go.
func exportedAPI(t *testing.T) []string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.ImportPath}} {{.Export}}", "../../api/...", "../../controllers/...")
	command.Stderr = os.Stderr
	listing, err := command.Output()
	must(t, err)
	var features []string
	for line := range strings.Lines(string(listing)) {
		path, archive, _ := strings.Cut(strings.TrimSpace(line), " ")
		open := func(string) (io.ReadCloser, error) { return os.Open(archive) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		must(t, err)
		features = append(features, packageFeatures(pkg)...)
	}
	slices.Sort(features)
	return features
}

func packageFeatures(pkg *types.Package) []string {
	var features, aliases []string
	for _, name := range pkg.Scope().Names() {
		switch declared := pkg.Scope().Lookup(name).(type) {
		case *types.TypeName:
			if declared.Exported() {
				features = append(features, typeFeatures(declared)...)
				// A type may move to another package if an alias stays.
				aliases = append(aliases, describe(types.Unalias(declared.Type())), describe(declared.Type()))
			}
		case *types.Const:
			if declared.Exported() {
				features = append(features, fmt.Sprintf("const %s %s = %s", name, describe(declared.Type()), declared.Val().ExactString()))
			}
		default:
			if declared.Exported() {
				features = append(features, name+" "+describe(declared.Type()))
			}
		}
	}
	rename := strings.NewReplacer(aliases...)
	for i, feature := range features {
		features[i] = pkg.Name() + ": " + rename.Replace(feature)
	}
	return features
}

func typeFeatures(declared *types.TypeName) []string {
	name, kind := declared.Name(), describe(declared.Type().Underlying())
	var features []string
	if fields, isStruct := declared.Type().Underlying().(*types.Struct); isStruct {
		kind = "struct"
		features = fieldFeatures(name, fields)
	}
	for receiver, of := range map[string]types.Type{name: declared.Type(), "(*" + name + ")": types.NewPointer(declared.Type())} {
		for method := range types.NewMethodSet(of).Methods() {
			// What another module's type promotes is that module's to keep, while the embedded field stays.
			if method.Obj().Exported() && (len(method.Index()) == 1 || isOurs(method.Obj().Pkg())) {
				features = append(features, fmt.Sprintf("method %s.%s %s", receiver, method.Obj().Name(), describe(method.Type())))
			}
		}
	}
	return append(features, "type "+name+" "+kind)
}

// fieldFeatures includes the fields that an embedded struct promotes.
func fieldFeatures(owner string, fields *types.Struct) []string {
	var features []string
	for field := range fields.Fields() {
		if field.Exported() {
			features = append(features, fmt.Sprintf("field %s.%s %s", owner, field.Name(), describe(field.Type())))
		}
		if inner, isStruct := field.Type().Underlying().(*types.Struct); isStruct && field.Embedded() {
			features = append(features, fieldFeatures(owner, inner)...)
		}
	}
	return features
}

func isOurs(pkg *types.Package) bool {
	return strings.HasPrefix(pkg.Path(), "github.com/steiner-operator/steiner/")
}

// describe leaves out the names of a function's parameters, which no caller sees.
func describe(of types.Type) string {
	if signature, isFunc := of.(*types.Signature); isFunc {
		of = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(of, func(pkg *types.Package) string {
		return strings.TrimPrefix(pkg.Path(), "github.com/steiner-operator/steiner/")
	})
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var params []*types.Var
	for param := range tuple.Variables() {
		params = append(params, types.NewParam(token.NoPos, nil, "", types.Unalias(param.Type())))
	}
	return types.NewTuple(params...)
}
