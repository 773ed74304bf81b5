package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// effort bounds the extended tests.
type effort struct {
	// closest is how many vertices each knows its distance to.
	closest int
	// depth is how many times a fragment is extended, and budget how many one test extends in all.
	depth, budget int
	// profits says whether distances are found with implied profits too.
	profits bool
}

// waves is how many times in a pass the threads tell each other what they have found. Between
// those, a block of vertices sees only its own findings, whichever thread it is on.
const waves = 4

// finding is what one block of vertices can do without.
type finding struct {
	edges    []int32
	vertices []replacement
}

// replacement says that a vertex is either not in the tree, or has just one of some pairs of edges.
type replacement struct {
	vertex core.Vertex
	pairs  [][2]int32
}

// elimination is one pass of the extended tests.
type elimination struct {
	*weighted
	effort
	spanning  spanningTree
	duals     []*detours
	extenders []*extender
	// spared is as in the shrinker.
	spared []bool
	edit
	// pinned marks the ends of bypasses and of contracted edges, which must stay.
	pinned []bool
}

// surveyWork is the work for each arc of one search from all terminals, or of a spanning tree.
const surveyWork = 150

// run adds to the edit, and returns its work. If ctx ends, the edit must not be used.
func (l *elimination) run(ctx context.Context, threads int) (work int64) {
	var plain, implied *distances
	var replacement []int64
	inParallel(ctx, threads, 2, func(_, job int) {
		if job == 0 {
			plain = newDistances(ctx, l.weighted, nil)
		} else if l.spanning = newSpanningTree(ctx, l.weighted); ctx.Err() == nil {
			if replacement = l.spanning.replacements(ctx, l.weighted); l.profits {
				implied = newDistances(ctx, l.weighted, findProfits(l.weighted, l.spanning, replacement))
			}
		}
	})
	if ctx.Err() != nil {
		return 0
	}
	near, work := plain.near, plain.findClose(ctx, l.closest, threads)
	if l.profits {
		near, work = implied.near, work+implied.findClose(ctx, l.closest/4, threads)
	}
	if ctx.Err() != nil {
		return work
	}
	l.contracted, l.pinned = shortLinks(l.weighted, near, l.spanning, replacement), make([]bool, l.Vertices())
	for _, a := range l.contracted {
		l.pinned[l.Arcs[a].Tail], l.pinned[l.Arcs[a].Head] = true, true
	}
	for range min(threads, (blocksOf(l.Vertices())+waves-1)/waves) {
		l.extenders = append(l.extenders, &extender{
			fragment: fragment{distanceCache: newDistanceCache(plain, implied), duals: l.duals, holds: make([]bool, l.Vertices())},
			spanning: l.spanning, deleted: slices.Clone(l.deleted), levels: make([][2]choices, l.depth+2),
		})
	}
	l.inWaves(ctx, l.deleteEdges)
	l.inWaves(ctx, l.replaceVertex)
	for _, e := range l.extenders {
		work += e.work
	}
	return work + surveyWork*int64(len(l.Arcs))
}

func (l *elimination) inWaves(ctx context.Context, test func(e *extender, v core.Vertex, found *finding)) {
	blocks := blocksOf(l.Vertices())
	for wave := range min(waves, blocks) {
		findings := make([]finding, (blocks-wave+waves-1)/waves)
		inParallel(ctx, len(l.extenders), len(findings), func(thread, job int) {
			e := l.extenders[thread]
			for v, end := blockRange(job*waves+wave, l.Vertices()); v < end && ctx.Err() == nil; v++ {
				test(e, v, &findings[job])
			}
			for _, a := range findings[job].edges {
				l.mark(e.deleted, a, false)
			}
		})
		for _, found := range findings {
			l.accept(found)
		}
	}
}

func (l *elimination) mark(marks []bool, arc int32, value bool) {
	marks[arc], marks[l.Reverse[arc]] = value, value
}

func (l *elimination) accept(found finding) {
	for _, a := range found.edges {
		l.mark(l.deleted, a, true)
		for _, e := range l.extenders {
			l.mark(e.deleted, a, true)
		}
	}
	for _, r := range found.vertices {
		if l.pinned[r.vertex] {
			continue
		}
		// The tree may well have these edges, so the extenders keep them.
		for a, end := l.In(r.vertex); a < end; a++ {
			l.pinned[l.tail[a]] = l.pinned[l.tail[a]] || !l.deleted[a]
			l.mark(l.deleted, a, true)
		}
		l.bypasses = append(l.bypasses, r.pairs...)
	}
}

// deleteEdges tests the edges from v to later vertices.
func (l *elimination) deleteEdges(e *extender, v core.Vertex, found *finding) {
	e.start(v)
	defer e.truncate(0)
	for first, a := l.In(v); a > first; {
		a--
		u := l.tail[a]
		if u < v || e.deleted[a] {
			continue
		}
		d, implied := e.distance(u, v)
		e.apart[0][1], e.apart[1][0], e.budget = d, d, l.budget
		e.work += 60
		if e.push(0, a); implied < l.weight[a] || (l.spared == nil || !l.spared[a]) && e.ruledOut(l.depth) {
			l.mark(e.deleted, a, true)
			found.edges = append(found.edges, a)
		}
		e.truncate(1)
	}
}

// replaceVertex tests whether the tree can branch at v, and if not, which ways through v are left.
// It reports none if they are more than v's edges.
func (l *elimination) replaceVertex(e *extender, v core.Vertex, found *finding) {
	if l.Required[v] || l.pinned[v] || l.forks(v) {
		return
	}
	e.start(v)
	defer e.truncate(0)
	c := &e.levels[l.depth+1][0]
	if !e.findChildren(0, c) || c.count == 2 {
		return
	}
	possible := func(way uint8) bool {
		e.budget = l.budget
		return e.passes(c, way) && !e.wayRuledOut(c, way, l.depth)
	}
	for _, way := range subsets[c.count] {
		if bits.OnesCount8(way) > 2 && possible(way) {
			return
		}
	}
	r := replacement{vertex: v}
	for i := range c.count {
		for j := range i {
			a, b := c.children[i].arc, c.children[j].arc
			if c.children[i].rivals>>j&1 != 0 {
				continue
			}
			if _, implied := e.distance(l.tail[a], l.tail[b]); implied >= l.weight[a]+l.weight[b] && possible(1<<i|1<<j) {
				if r.pairs = append(r.pairs, [2]int32{a, b}); len(r.pairs) > c.count {
					return
				}
			}
		}
	}
	found.vertices = append(found.vertices, r)
}

// forks reports whether the spared tree branches at v.
func (l *elimination) forks(v core.Vertex) bool {
	degree := 0
	for a, end := l.In(v); a < end && l.spared != nil; a++ {
		if l.spared[a] {
			degree++
		}
	}
	return degree > 2
}
