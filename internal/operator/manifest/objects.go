package manifest

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/network/graphio"
)

const (
	// maxInlineBytes keeps a manifest short enough to review.
	maxInlineBytes = 64 << 10
	// maxAppliedBytes is what fits, with room for metadata, in the annotation of 256 KiB into
	// which a client-side apply copies the whole object.
	maxAppliedBytes = 255 << 10

	graphKey = "graph.csv.gz"
)

// Objects is what to apply for one problem.
type Objects struct {
	// Items holds the problem, after the ConfigMap with its graph if that is not inline.
	Items []any
	// ServerSide says that an object is too large for a client-side apply.
	ServerSide bool
}

// NewObjects states an instance as Kubernetes objects. template gives the metadata, the solver
// and the scheduling.
func NewObjects(in *graph.Instance, template *v1alpha1.SteinerProblem) (Objects, error) {
	if most := limits.InCluster; in.Vertices() > most.Vertices || len(in.Edges) > most.Edges {
		return Objects{}, fmt.Errorf("the graph has %d vertices and %d edges, and a cluster takes %d and %d: use steiner solve",
			in.Vertices(), len(in.Edges), most.Vertices, most.Edges)
	}
	problem := &v1alpha1.SteinerProblem{
		TypeMeta:   metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: "SteinerProblem"},
		ObjectMeta: metav1.ObjectMeta{Name: template.Name, Namespace: template.Namespace, Labels: template.Labels},
		Spec:       template.Spec,
	}
	state(in, &problem.Spec)
	objects := Objects{Items: []any{problem}}
	if jsonSize(problem.Spec.Graph) > maxInlineBytes {
		configMap, err := detachGraph(problem)
		if err != nil {
			return Objects{}, err
		}
		objects.Items = []any{configMap, problem}
	}
	for _, item := range objects.Items {
		objects.ServerSide = objects.ServerSide || jsonSize(item) > maxAppliedBytes
	}
	return objects, nil
}

// state writes an instance into a spec. An isolated vertex becomes a loop, which keeps it in the graph.
func state(in *graph.Instance, spec *v1alpha1.SteinerProblemSpec) {
	name := func(v graph.Vertex) v1alpha1.Vertex { return v1alpha1.Vertex(in.Names[v]) }
	spec.Graph, spec.Terminals = v1alpha1.Graph{}, nil
	linked := make([]bool, in.Vertices())
	for _, e := range in.Edges {
		spec.Graph.Edges = append(spec.Graph.Edges, v1alpha1.Edge{From: name(e.U), To: name(e.V), Cost: *number(e.Cost, in.Scale)})
		linked[e.U], linked[e.V] = true, true
	}
	for v := range graph.Vertex(len(linked)) {
		if !linked[v] {
			spec.Graph.Edges = append(spec.Graph.Edges, v1alpha1.Edge{From: name(v), To: name(v), Cost: "0"})
		}
	}
	spec.Root, spec.MaxDepth, spec.Spanning = name(in.Root), int32(in.MaxDepth), in.Spanning()
	switch {
	case spec.Spanning:
	case len(in.Terminals) == 0:
		spec.Terminals = []v1alpha1.Vertex{spec.Root}
	default:
		for _, t := range in.Terminals {
			spec.Terminals = append(spec.Terminals, name(t))
		}
	}
}

// detachGraph moves a problem's edges into a ConfigMap, as compressed CSV.
func detachGraph(problem *v1alpha1.SteinerProblem) (*corev1.ConfigMap, error) {
	var text, packed bytes.Buffer
	text.WriteString(graphio.EdgeListHeader)
	for _, e := range problem.Spec.Graph.Edges {
		text.WriteString(graphio.EdgeListRow(string(e.From), string(e.To), string(e.Cost)))
	}
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	_, err := packer.Write(text.Bytes())
	if err = errors.Join(err, packer.Close()); err != nil {
		return nil, err
	}
	if packed.Len() > limits.MaxPayloadBytes || int64(text.Len()) > limits.InCluster.UnpackedBytes {
		return nil, fmt.Errorf("the graph takes %d bytes, or %d compressed, and a ConfigMap may hold %d and %d: use steiner solve",
			text.Len(), packed.Len(), limits.InCluster.UnpackedBytes, limits.MaxPayloadBytes)
	}
	// The suffix keeps clear of a ConfigMap that the user has under the problem's own name.
	meta := problem.ObjectMeta
	const suffix = "-graph"
	meta.Name = strings.TrimRight(meta.Name[:min(len(meta.Name), validation.DNS1123SubdomainMaxLength-len(suffix))], ".") + suffix
	problem.Spec.Graph = v1alpha1.Graph{ConfigMapRef: &v1alpha1.ConfigMapKeyRef{Name: meta.Name, Key: graphKey}}
	return &corev1.ConfigMap{
		TypeMeta:   metav1.TypeMeta{APIVersion: "v1", Kind: "ConfigMap"},
		ObjectMeta: meta,
		BinaryData: map[string][]byte{graphKey: packed.Bytes()},
	}, nil
}

func jsonSize(value any) int {
	text, _ := json.Marshal(value)
	return len(text)
}
