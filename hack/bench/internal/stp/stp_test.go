package stp_test

import (
	"strings"
	"testing"

	"github.com/steiner-operator/steiner/hack/bench/internal/stp"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/network/graphio"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func TestAGraphReadsBack(t *testing.T) {
	in := testkit.Streets(1, 300)
	network, err := graphio.Read("streets", stp.Graph(in), graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	back, _, err := network.Instance(graph.Question{})
	if err != nil {
		t.Fatal(err)
	}
	if back.Names = in.Names; back.Digest() != in.Digest() || in.WithMaxDepth(testkit.BindingDepth(in)).Feasible() != nil {
		t.Error("the instance came back changed, or its binding depth is infeasible")
	}
}

func TestLayersKeepOnlyUsefulArcs(t *testing.T) {
	// Vertices 2 and 3 are the terminals' sinks. At depth 2 the only tree is 1-5-3.
	const want = "Nodes 6\nEdges 5\nA 1 4 1\nA 1 5 4\nA 5 3 0\nA 5 6 10\nA 6 2 0\nEND"
	in := testkit.Butterfly(2)
	if got := strings.ReplaceAll(string(stp.Layered(in, 5)), " 1000000000000000", ""); !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if stp.Layered(in, 4) != nil {
		t.Error("five arcs were written where four are the most")
	}
}
