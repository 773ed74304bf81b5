package reduce

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

type edge struct {
	ends    [2]core.Vertex
	cost    int64
	piece   piece
	deleted bool
}

func (e *edge) other(v core.Vertex) core.Vertex { return e.ends[0] + e.ends[1] - v }

// edgeDraft is an undirected problem while the degree tests change it.
type edgeDraft struct {
	*Reduction
	edges []edge
	// incident may still list deleted edges.
	incident [][]int32
	degree   []int32
	required []bool
	// terminals does not count the root.
	terminals int
	root      core.Vertex
	worklist  []core.Vertex
}

// fewEdges is the greatest degree at which a degree test looks through a vertex's edges.
const fewEdges = 24

func newEdgeDraft(r *Reduction, root core.Vertex, required []bool, edges []edge) *edgeDraft {
	n := len(required)
	d := &edgeDraft{Reduction: r, edges: edges, incident: make([][]int32, n), degree: make([]int32, n), required: required, terminals: -1, root: root}
	for _, e := range edges {
		d.degree[e.ends[0]]++
		d.degree[e.ends[1]]++
	}
	lists := make([]int32, 2*len(edges)+n)
	d.worklist = make([]core.Vertex, n)
	for v, degree := range d.degree {
		d.incident[v], lists, d.worklist[v] = lists[:0:degree+1], lists[degree+1:], core.Vertex(v)
		if required[v] {
			d.terminals++
		}
	}
	for i, e := range edges {
		for _, v := range e.ends {
			d.incident[v] = append(d.incident[v], int32(i))
		}
	}
	return d
}

func (d *edgeDraft) applyDegreeTests() {
	for len(d.worklist) > 0 && d.terminals > 0 {
		v := d.worklist[len(d.worklist)-1]
		switch d.worklist = d.worklist[:len(d.worklist)-1]; {
		case d.degree[v] == 0 || d.degree[v] > fewEdges:
		case d.required[v]:
			d.contractNearestVertex(v)
		case d.degree[v] == 1:
			d.delete(d.live(v)[0])
		case d.degree[v] == 2:
			both := d.live(v)
			a, b := d.delete(both[0]), d.delete(both[1])
			d.add(a.other(v), b.other(v), a.cost+b.cost, d.join(a.piece, b.piece))
		}
	}
}

func (d *edgeDraft) live(v core.Vertex) []int32 {
	if len(d.incident[v]) > int(d.degree[v]) {
		d.incident[v] = slices.DeleteFunc(d.incident[v], func(e int32) bool { return d.edges[e].deleted })
	}
	return d.incident[v]
}

func (d *edgeDraft) delete(i int32) edge {
	e := &d.edges[i]
	e.deleted = true
	for _, v := range e.ends {
		d.degree[v]--
		d.worklist = append(d.worklist, v)
	}
	return *e
}

// add joins two vertices, unless that makes a loop or they are seen to have a cheaper edge.
func (d *edgeDraft) add(u, v core.Vertex, cost int64, p piece) {
	if u == v {
		return
	}
	if d.degree[u] > d.degree[v] {
		u, v = v, u
	}
	if d.degree[u] <= fewEdges {
		for _, i := range d.live(u) {
			if e := &d.edges[i]; e.other(u) == v {
				if cost < e.cost {
					e.cost, e.piece = cost, p
				}
				return
			}
		}
	}
	for _, end := range [2]core.Vertex{u, v} {
		d.incident[end] = append(d.incident[end], int32(len(d.edges)))
		d.degree[end]++
	}
	d.edges = append(d.edges, edge{ends: [2]core.Vertex{u, v}, cost: cost, piece: p})
}

// contractNearestVertex contracts a terminal's cheapest edge if that leads to another terminal,
// directly or by one more edge, for no more than its second cheapest costs.
func (d *edgeDraft) contractNearestVertex(t core.Vertex) {
	cheapest, least, second := int32(core.None), core.Infinite, core.Infinite
	for _, i := range d.live(t) {
		cost := d.edges[i].cost
		if second = min(second, max(cost, least)); cost < least {
			cheapest, least = i, cost
		}
	}
	v := d.edges[cheapest].other(t)
	leadsOn := func(i int32) bool {
		e := &d.edges[i]
		return least+e.cost <= second && e.other(v) != t && d.required[e.other(v)]
	}
	if d.degree[t] == 1 || d.required[v] || d.degree[v] <= fewEdges && slices.ContainsFunc(d.live(v), leadsOn) {
		d.contract(cheapest)
	}
}

func (d *edgeDraft) contract(i int32) {
	e := d.delete(i)
	d.take(e.piece, e.cost)
	gone, kept := e.ends[0], e.ends[1]
	if d.degree[gone] > d.degree[kept] {
		gone, kept = kept, gone
	}
	if d.required[gone] && d.required[kept] {
		d.terminals--
	}
	if d.required[gone], d.required[kept] = false, true; d.root == gone {
		d.root = kept
	}
	for _, i := range d.live(gone) {
		moved := d.delete(i)
		d.add(kept, moved.other(gone), moved.cost, moved.piece)
	}
}

func (d *edgeDraft) finish() *Reduction {
	if d.terminals == 0 {
		return d.pose(0, []bool{true}, nil, nil, nil)
	}
	order, number := d.clusters()
	required, missing, count := make([]bool, len(order)), d.terminals+1, int32(0)
	for i, v := range order {
		if required[i], count = d.required[v], count+d.degree[v]; required[i] {
			missing--
		}
	}
	if missing > 0 {
		return d.infeasible()
	}
	arcs, pieces := make([]core.Arc, 0, count), make([]piece, 0, count)
	for _, v := range order {
		for _, i := range d.live(v) {
			e := &d.edges[i]
			arcs, pieces = append(arcs, core.Arc{Tail: number[e.other(v)], Head: number[v], Cost: e.cost, Length: 1}), append(pieces, e.piece)
		}
	}
	return d.pose(0, required, nil, arcs, pieces)
}

// clusters numbers what the root reaches in small balls, so that tests that follow each other look
// at the same vertices.
func (d *edgeDraft) clusters() (order, number []core.Vertex) {
	number = slices.Repeat([]core.Vertex{core.None}, len(d.required))
	for seeds := []core.Vertex{d.root}; len(seeds) > 0; {
		next := len(seeds) - 1
		for size := 0; next < len(seeds) && size < blockSize; next++ {
			v := seeds[next]
			if number[v] != core.None {
				continue
			}
			number[v], order, size = core.Vertex(len(order)), append(order, v), size+1
			for _, i := range d.live(v) {
				if u := d.edges[i].other(v); number[u] == core.None {
					seeds = append(seeds, u)
				}
			}
		}
		for len(seeds) > 0 && number[seeds[len(seeds)-1]] != core.None {
			seeds = seeds[:len(seeds)-1]
		}
	}
	return order, number
}
