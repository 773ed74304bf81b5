package topology_test

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func ideal(t *testing.T, text string) *topology.Graph {
	t.Helper()
	shape, err := topology.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	g, err := topology.Ideal(shape)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestIdealMatchesReferenceHashes(t *testing.T) {
	var reference struct {
		Graphs []struct {
			Family, SHA256 string
			M              int
			Nodes          int `json:"num_nodes"`
			First          int `json:"min_label"`
			Last           int `json:"max_label"`
		}
	}
	if err := json.Unmarshal(testkit.ReadShared(t, "dwave/topologies.json"), &reference); err != nil || len(reference.Graphs) == 0 {
		t.Fatalf("no reference graphs: %v", err)
	}
	for _, want := range reference.Graphs {
		g := ideal(t, fmt.Sprintf("%s:%d", want.Family, want.M))
		hash := sha256.New()
		for _, c := range g.Couplers {
			fmt.Fprintln(hash, c[0], c[1])
		}
		if got := hex.EncodeToString(hash.Sum(nil)); got != want.SHA256 {
			t.Errorf("%v: hash %s, want %s", g.Shape, got, want.SHA256)
		}
		if n := len(g.Qubits); n != want.Nodes || g.Qubits[0] != want.First || g.Qubits[n-1] != want.Last {
			t.Errorf("%v: %d qubits from %d to %d, want %+v", g.Shape, n, g.Qubits[0], g.Qubits[n-1], want)
		}
	}
}

func TestIdealSizes(t *testing.T) {
	for text, want := range map[string][3]int{
		"chimera:12": {1152, 1152, 3360}, "chimera:2,3,2": {24, 24, 38},
		"pegasus:16": {5760, 5640, 40484}, "zephyr:12": {4800, 4800, 45864},
	} {
		g := ideal(t, text)
		if got := [3]int{g.NumQubits, len(g.Qubits), len(g.Couplers)}; got != want || g.Shape.String() != text {
			t.Errorf("%s is %v with labels, qubits and couplers %v, want %v", text, g.Shape, got, want)
		}
	}
}

func TestRealSolversAreSubgraphs(t *testing.T) {
	for _, name := range []string{"real_solver_advantage2_system1.5", "real_solver_dw_2000q_5"} {
		var file struct {
			Solver struct {
				Properties struct {
					Topology  topology.Shape
					NumQubits int `json:"num_qubits"`
					Qubits    []int
					Couplers  [][2]int
				}
			}
		}
		if err := json.Unmarshal(testkit.ReadShared(t, "dwave/"+name+".json"), &file); err != nil {
			t.Fatal(err)
		}
		p := file.Solver.Properties
		g, err := topology.Working(p.Topology, p.NumQubits, p.Qubits, slices.Clone(p.Couplers))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(g.Couplers, p.Couplers) {
			t.Errorf("%s: the served order is lost", name)
		}
		whole := ideal(t, g.Shape.String())
		for _, c := range g.Couplers {
			if !whole.HasCoupler(c[0], c[1]) || !g.HasCoupler(c[1], c[0]) {
				t.Fatalf("%s: coupler %v is missing", name, c)
			}
		}
	}
}

func TestZephyrGroups(t *testing.T) {
	const m = 3
	g := ideal(t, "zephyr:3")
	coordinates := func(q int) (u, w, p int) {
		return q / (8 * m) / (2*m + 1), q / (8 * m) % (2*m + 1), 2*(q%m) + q/m%2
	}
	for _, q := range g.Qubits {
		u, _, p := coordinates(q)
		for _, other := range g.Neighbours(q) {
			want := 1
			if u2, w2, p2 := coordinates(other); u2 != u && w2 == p || u2 == u && p2 < p {
				want = 0
			}
			if got := g.ZephyrGroup(q, other); got != want {
				t.Fatalf("coupler to %d at %d is in group %d, want %d", other, q, got, want)
			}
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"": "such as", "chimera": "such as", "chimera:": "valid size", "chimera:1.5": "valid size",
		"kings:4": "family", "chimera:0": "at least 1", "pegasus:1": "at least 2", "zephyr:2,-1": "at least 1",
		"pegasus:4,4": "at most 1", "zephyr:1000": "limit", "chimera:1,1,50000": "limit",
		"chimera:4294967296": "limit",
	} {
		if _, err := topology.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v, want %q", text, err, want)
		}
	}
}

func TestWorkingRefuses(t *testing.T) {
	for _, c := range []struct {
		numQubits int
		qubits    []int
		couplers  [][2]int
		want      string
	}{
		{-1, nil, nil, "must be from"},
		{1 << 40, nil, nil, "must be from"},
		{2, []int{2}, nil, "outside"},
		{2, []int{1, 1}, nil, "twice"},
		{2, []int{0}, [][2]int{{0, 1}}, "not a working qubit"},
		{2, []int{0}, [][2]int{{0, 0}}, "itself"},
		{2, []int{0, 1}, [][2]int{{0, 1}, {1, 0}}, "twice"},
	} {
		if _, err := topology.Working(topology.Shape{}, c.numQubits, c.qubits, c.couplers); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestUnknownShapeIsAPlainGraph(t *testing.T) {
	for _, shape := range []topology.Shape{{Type: "kings", Size: []int{9}}, {Type: topology.Chimera, Size: []int{1}}, {Type: topology.Zephyr}} {
		g, err := topology.Working(shape, 100, []int{99, 3}, [][2]int{{3, 99}})
		if err != nil {
			t.Fatal(err)
		}
		if _, placed := g.Segment(3); placed || !g.HasCoupler(99, 3) || g.HasCoupler(-1, 3) || g.ZephyrGroup(3, 99) != 0 {
			t.Errorf("%v is not a plain graph", shape)
		}
	}
}
