package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	strictjson "sigs.k8s.io/json"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/network/graphio"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// File is a manifest's SteinerProblem, with the graph file that it refers to, if any.
type File struct {
	Problem   *v1alpha1.SteinerProblem
	GraphName string
	Graph     []byte
}

var kindField = regexp.MustCompile(`(?m)(^[ \t]*|[{,]\s*)["']?(apiVersion|kind)["']?[ \t]*:`)

// Is reports whether text looks like Kubernetes objects in YAML or JSON.
func Is(text []byte) bool {
	if graphio.IsGraph(text) {
		return false
	}
	return (bytes.Contains(text, []byte("apiVersion")) || bytes.Contains(text, []byte("SteinerProblem"))) && kindField.Match(text)
}

// Decode reads the one SteinerProblem among some YAML or JSON documents, and the ConfigMap
// among them that it refers to. A field that the API does not have is an error.
func Decode(text []byte) (*File, error) {
	var found objects
	if err := eachDocument(text, found.add); err != nil {
		return nil, err
	}
	if len(found.problems) != 1 {
		return nil, fmt.Errorf("expected one SteinerProblem, found %d", len(found.problems))
	}
	file := &File{Problem: found.problems[0]}
	return file, file.resolve(found.configMaps)
}

type objects struct {
	problems   []*v1alpha1.SteinerProblem
	configMaps []*corev1.ConfigMap
}

func (o *objects) add(data []byte) error {
	var header struct {
		metav1.TypeMeta `json:",inline"`
		Items           []json.RawMessage `json:"items"`
	}
	if err := json.Unmarshal(data, &header); err != nil {
		return errors.New("not a Kubernetes object")
	}
	switch header.Kind {
	case "SteinerProblem":
		if want := v1alpha1.GroupVersion.String(); header.APIVersion != want {
			return fmt.Errorf("apiVersion is %.80q, not %q", header.APIVersion, want)
		}
		o.problems = append(o.problems, &v1alpha1.SteinerProblem{})
		return unmarshalProblem(data, o.problems[len(o.problems)-1])
	case "ConfigMap":
		o.configMaps = append(o.configMaps, &corev1.ConfigMap{})
		return unmarshalStrictly(data, o.configMaps[len(o.configMaps)-1])
	case "List":
		for _, item := range header.Items {
			if err := o.add(item); err != nil {
				return err
			}
		}
	}
	return nil
}

// unmarshalProblem refuses, as the API server does, values that would otherwise pass for unset.
func unmarshalProblem(data []byte, problem *v1alpha1.SteinerProblem) error {
	var given struct{ Spec struct{ MaxDepth *int32 } }
	if err := cmp.Or(unmarshalStrictly(data, problem), json.Unmarshal(data, &given)); err != nil {
		return err
	}
	if depth := given.Spec.MaxDepth; depth != nil && *depth < 1 {
		return fmt.Errorf("spec.maxDepth is %d; it must be at least 1, or left out for no limit", *depth)
	}
	if gap := problem.Spec.Solver.Gap; gap != "" {
		if _, err := pipeline.ParseGap(gap); err != nil {
			return fmt.Errorf("spec.solver.gap: %w", err)
		}
	}
	return nil
}

func unmarshalStrictly(data []byte, into any) error {
	complaints, err := strictjson.UnmarshalStrict(data, into)
	if err != nil {
		return err
	}
	return errors.Join(complaints...)
}

func (f *File) resolve(configMaps []*corev1.ConfigMap) error {
	ref := f.Problem.Spec.Graph.ConfigMapRef
	if ref == nil {
		return nil
	}
	if f.Problem.Spec.Graph.Edges != nil {
		return errors.New("spec.graph: set exactly one of edges and configMapRef")
	}
	at := slices.IndexFunc(configMaps, func(c *corev1.ConfigMap) bool { return c.Name == ref.Name })
	if at < 0 {
		return fmt.Errorf("the graph is in ConfigMap %q: add that as another document, or solve the graph file itself", ref.Name)
	}
	var err error
	f.GraphName, f.Graph, err = Value(configMaps[at], ref.Key)
	return err
}

// Value returns a ConfigMap's value, and a name for it in messages. An empty key means the only one.
func Value(configMap *corev1.ConfigMap, key string) (name string, value []byte, err error) {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(configMap.Data)), maps.Keys(configMap.BinaryData))
	slices.Sort(keys)
	if key == "" {
		if len(keys) != 1 {
			return "", nil, fmt.Errorf("ConfigMap %q has the keys [%.200s]; name one in configMapRef.key", configMap.Name, strings.Join(keys, ", "))
		}
		key = keys[0]
	}
	name = fmt.Sprintf("ConfigMap %q, key %q", configMap.Name, key)
	if text, found := configMap.Data[key]; found {
		return name, []byte(text), nil
	}
	if data, found := configMap.BinaryData[key]; found {
		return name, data, nil
	}
	return "", nil, fmt.Errorf("ConfigMap %q has no key %q; its keys are [%.200s]", configMap.Name, key, strings.Join(keys, ", "))
}
