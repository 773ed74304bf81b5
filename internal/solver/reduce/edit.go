package reduce

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// edit is what a pass has found about an undirected problem. One optimal tree agrees with all of it.
type edit struct {
	// deleted, unless it is nil, marks both arcs of the edges that go.
	deleted []bool
	// contracted lists edges of that tree.
	contracted []int32
	// bypasses lists pairs of arcs into one vertex, each of which becomes an edge.
	bypasses [][2]int32
}

// edited applies an edit, and then the degree tests until none holds.
func (r *Reduction) edited(e edit) *Reduction {
	p, next := r.Problem, r.successor()
	required, sets := slices.Clone(p.Required), newDisjointSets(p.Vertices())
	contract := func(a int32, inTree bool) {
		if u, v := sets.find(p.Arcs[a].Tail), sets.find(p.Arcs[a].Head); u != v {
			sets[u], required[v], required[u] = v, inTree || required[u] || required[v], false
			next.take(r.pieces[a], p.Arcs[a].Cost)
		}
	}
	for _, a := range e.contracted {
		contract(a, true)
	}
	edges := make([]edge, 0, len(p.Arcs)/2+len(e.bypasses))
	for i, a := range p.Arcs {
		switch {
		case a.Tail > a.Head || e.deleted != nil && e.deleted[i]:
		case a.Cost == 0:
			contract(int32(i), false)
		default:
			edges = append(edges, edge{ends: [2]core.Vertex{a.Tail, a.Head}, cost: a.Cost, piece: r.pieces[i]})
		}
	}
	for _, pair := range e.bypasses {
		a, b := p.Arcs[pair[0]], p.Arcs[pair[1]]
		edges = append(edges, edge{ends: [2]core.Vertex{a.Tail, b.Tail}, cost: a.Cost + b.Cost, piece: next.join(r.pieces[pair[0]], r.pieces[pair[1]])})
	}
	for i := range edges {
		u, v := sets.find(edges[i].ends[0]), sets.find(edges[i].ends[1])
		edges[i].ends = [2]core.Vertex{min(u, v), max(u, v)}
	}
	d := newEdgeDraft(next, sets.find(p.Root), required, withoutParallels(len(required), edges))
	d.applyDegreeTests()
	return d.finish()
}

// withoutParallels drops loops, and all but the cheapest edge between two vertices.
func withoutParallels(vertices int, edges []edge) []edge {
	kept := make([]edge, 0, len(edges)+len(edges)/2)
	last := make([]int, vertices)
	for _, i := range core.NewIndex(vertices, len(edges), func(i int) int32 { return edges[i].ends[0] }).Items {
		e := edges[i]
		switch at := last[e.ends[1]]; {
		case e.ends[0] == e.ends[1]:
		case at >= len(kept) || kept[at].ends != e.ends:
			last[e.ends[1]], kept = len(kept), append(kept, e)
		case e.cost < kept[at].cost:
			kept[at] = e
		}
	}
	return kept
}

// disjointSets has each item's parent. The item that names a set is its own.
type disjointSets []int32

func newDisjointSets(n int) disjointSets {
	sets := make(disjointSets, n)
	for i := range sets {
		sets[i] = int32(i)
	}
	return sets
}

func (s disjointSets) find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}
