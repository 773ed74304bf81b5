package reduce

import (
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// arcDraft is a one-way or limited problem while the degree tests change it. If its arcs are
// paired, they stay so.
type arcDraft struct {
	*Reduction
	arcs []draftArc
	// in and out may still list deleted arcs.
	in, out             [][]int32
	inDegree, outDegree []int32
	required            []bool
	terminals           int
	root                core.Vertex
	// limit counts from where the root was at first. It has since moved by offset.
	limit    []int64
	offset   int64
	tooDeep  bool
	worklist []core.Vertex
}

type draftArc struct {
	core.Arc
	piece   piece
	deleted bool
}

// fewArcs is the most arcs that a degree test moves.
const fewArcs = 8

// withoutArcs deletes the marked arcs, and then applies the degree tests until none holds.
func (r *Reduction) withoutArcs(deleted []bool) *Reduction {
	p, next := r.Problem, r.successor()
	if !slices.Contains(deleted, true) && !hasThinVertex(p) {
		return r
	}
	n := p.Vertices()
	d := arcDraft{
		Reduction: next, arcs: make([]draftArc, 0, len(p.Arcs)), in: make([][]int32, n), out: make([][]int32, n),
		inDegree: make([]int32, n), outDegree: make([]int32, n), required: slices.Clone(p.Required),
		terminals: len(p.Terminals), root: p.Root, limit: make([]int64, n),
	}
	lists := make([]int32, 2*len(p.Arcs))
	for v := range core.Vertex(n) {
		first, end := p.In(v)
		in, out := int(end-first), len(p.Out(v))
		d.in[v], d.out[v], lists = lists[:0:in], lists[in:in:in+out], lists[in+out:]
		d.limit[v], d.worklist = p.LimitOf(v), append(d.worklist, v)
	}
	d.limit[p.Root] = core.Infinite
	for a, arc := range p.Arcs {
		if !deleted[a] {
			d.add(arc, r.pieces[a])
		}
	}
	for len(d.worklist) > 0 && d.terminals > 0 {
		v := d.worklist[len(d.worklist)-1]
		switch d.worklist = d.worklist[:len(d.worklist)-1]; {
		case v == d.root:
			d.advanceRoot()
		case d.required[v]:
			d.foldTerminal(v)
		default:
			d.bypassRelay(v)
		}
	}
	if d.tooDeep || d.limit[d.root] < d.offset {
		return r.infeasible()
	}
	return d.finish()
}

func hasThinVertex(p *core.Problem) bool {
	for v := range core.Vertex(p.Vertices()) {
		if first, end := p.In(v); min(int(end-first), len(p.Out(v))) <= fewArcs/2 {
			return true
		}
	}
	return false
}

func (d *arcDraft) add(a core.Arc, p piece) {
	i := int32(len(d.arcs))
	d.arcs = append(d.arcs, draftArc{Arc: a, piece: p})
	d.in[a.Head], d.out[a.Tail] = append(d.in[a.Head], i), append(d.out[a.Tail], i)
	d.inDegree[a.Head]++
	d.outDegree[a.Tail]++
}

func (d *arcDraft) live(list *[]int32) []int32 {
	*list = slices.DeleteFunc(*list, func(a int32) bool { return d.arcs[a].deleted })
	return *list
}

// remove deletes a vertex with its arcs.
func (d *arcDraft) remove(v core.Vertex) {
	for _, list := range [][]int32{d.live(&d.in[v]), d.live(&d.out[v])} {
		for _, i := range list {
			a := &d.arcs[i]
			a.deleted = true
			d.inDegree[a.Head]--
			d.outDegree[a.Tail]--
			d.worklist = append(d.worklist, a.Head+a.Tail-v)
		}
	}
	d.required[v] = false
}

// advanceRoot moves the root along its only arc.
func (d *arcDraft) advanceRoot() {
	if d.outDegree[d.root] != 1 {
		return
	}
	a := d.arcs[d.live(&d.out[d.root])[0]]
	d.tooDeep = d.tooDeep || d.limit[d.root] < d.offset
	d.take(a.piece, a.Cost)
	d.remove(d.root)
	if d.required[a.Head] {
		d.terminals--
	}
	d.root, d.required[a.Head], d.offset = a.Head, true, d.offset+a.Length
}

// foldTerminal merges a terminal into the tail of its only arc, which inherits its limit.
func (d *arcDraft) foldTerminal(t core.Vertex) {
	if d.inDegree[t] != 1 || d.outDegree[t] > fewArcs {
		return
	}
	a := d.arcs[d.live(&d.in[t])[0]]
	d.take(a.piece, a.Cost)
	if d.limit[t] < core.Infinite {
		d.limit[a.Tail] = min(d.limit[a.Tail], d.limit[t]-a.Length)
	}
	for _, i := range d.live(&d.out[t]) {
		if on := d.arcs[i]; on.Head != a.Tail {
			d.add(core.Arc{Tail: a.Tail, Head: on.Head, Cost: on.Cost, Length: a.Length + on.Length}, on.piece)
		}
	}
	if d.remove(t); d.required[a.Tail] {
		d.terminals--
	}
	d.required[a.Tail] = true
}

// bypassRelay replaces a vertex at which no tree can branch with an arc for each way through it.
func (d *arcDraft) bypassRelay(v core.Vertex) {
	if d.inDegree[v] == 0 || d.outDegree[v] == 0 {
		d.remove(v)
		return
	}
	if d.inDegree[v]+d.outDegree[v] > fewArcs {
		return
	}
	ways := make([][2]draftArc, 0, fewArcs)
	for _, i := range d.live(&d.in[v]) {
		onward := core.Vertex(core.None)
		for _, o := range d.live(&d.out[v]) {
			in, out := d.arcs[i], d.arcs[o]
			if out.Head == in.Tail {
				continue
			}
			if onward != core.None && onward != out.Head || d.limitBindsBetween(in.Arc, out.Arc) {
				return
			}
			onward, ways = out.Head, append(ways, [2]draftArc{in, out})
		}
	}
	if len(ways) > int(d.inDegree[v]+d.outDegree[v]) {
		return
	}
	d.remove(v)
	for _, way := range ways {
		in, out := way[0], way[1]
		d.add(core.Arc{Tail: in.Tail, Head: out.Head, Cost: in.Cost + out.Cost, Length: in.Length + out.Length}, d.join(in.piece, out.piece))
	}
}

// limitBindsBetween reports whether the vertex between two arcs can be beyond its limit while
// their far ends are within theirs.
func (d *arcDraft) limitBindsBetween(in, out core.Arc) bool {
	departure := d.limit[in.Tail]
	if in.Tail == d.root {
		departure = d.offset
	}
	return out.Head != d.root && d.limit[in.Head] < min(departure+in.Length, d.limit[out.Head]-out.Length)
}

func (d *arcDraft) finish() *Reduction {
	if d.terminals == 0 {
		return d.pose(0, []bool{true}, nil, nil, nil)
	}
	number := make([]core.Vertex, len(d.required))
	var required []bool
	var limit []int64
	d.limit[d.root] = core.Infinite
	for v := range number {
		if number[v] = core.Vertex(len(required)); !d.required[v] && d.inDegree[v]+d.outDegree[v] == 0 {
			continue
		}
		if d.limit[v] < core.Infinite {
			d.limit[v] -= d.offset
		}
		if required = append(required, d.required[v]); d.Problem.Limit != nil {
			limit = append(limit, d.limit[v])
		}
	}
	arcs, pieces := make([]core.Arc, 0, len(d.arcs)), make([]piece, 0, len(d.arcs))
	for _, a := range d.arcs {
		if !a.deleted {
			a.Tail, a.Head = number[a.Tail], number[a.Head]
			arcs, pieces = append(arcs, a.Arc), append(pieces, a.piece)
		}
	}
	return d.pose(number[d.root], required, limit, arcs, pieces)
}
