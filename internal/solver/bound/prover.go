package bound

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// MaxLayeredArcs is the largest layered graph that is built. Beyond it, bounds ignore the hop limit.
const MaxLayeredArcs = 2_000_000

// Record is the best tree and bound so far, which a Prover shares with other searches.
// It must be safe for concurrent use.
type Record interface {
	// Best returns the best tree, which must exist, and Cost its cost.
	Best() graph.Tree
	Cost() int64
	// Offer proposes a valid tree. fromSearch is false for those that presolve finds.
	Offer(tree graph.Tree, fromSearch bool)
	// Raise reports a cost that no tree beats.
	Raise(bound int64)
}

// Prover closes the gap between a Record's bound and its tree, a step at a time.
// Its methods may be called concurrently; called in sequence, they are deterministic.
type Prover struct {
	original *graph.Instance
	// instance is original with its costs in grains.
	instance  *graph.Instance
	grain     int64
	adjacency graph.Adjacency
	spans     []layered.Span
	record    Record
	seed      uint64

	// flat ignores the hop limit. It goes first where layers would be many, and is enough
	// whenever the limit does not bind. tooDeep is its best tree, if that breaks the limit.
	flat    *search
	tooDeep atomic.Pointer[graph.Tree]
	// layered is built on first use.
	layered    atomic.Pointer[search]
	building   sync.Mutex
	useLayered atomic.Bool
}

// New returns a prover, in near-linear time.
func New(in *graph.Instance, record Record, seed uint64) *Prover {
	p := &Prover{original: in, instance: new(*in), grain: in.Grain(), record: record, seed: seed}
	p.instance.Edges = slices.Clone(in.Edges)
	for i := range p.instance.Edges {
		p.instance.Edges[i].Cost /= p.grain
	}
	p.adjacency = p.instance.Adjacency()
	p.spans = layered.UsefulSpans(p.instance, p.adjacency)

	// Each terminal needs an edge of its own. This bound is there even if time is up already.
	var least int64
	for _, t := range in.Terminals {
		least += p.adjacency[t][0].Cost
	}
	if in.Spanning() {
		tree := minimumSpanningTree(p.instance, p.adjacency)
		p.offer(tree, false)
		least = tree.Cost()
	}
	record.Raise(least * p.grain)
	const manyArcs, manyLayers = 200_000, 16
	if arcs := layered.Count(p.spans); arcs > manyArcs || arcs > manyLayers*int64(len(p.spans)) {
		p.flat = p.newFlatSearch()
	}
	p.useLayered.Store(p.flat == nil)
	return p
}

func (p *Prover) best() graph.Tree {
	return p.instance.Tree(p.record.Best().Parents(p.instance.Vertices()))
}

// ceiling is the most that a tree may cost to be of interest.
func (p *Prover) ceiling() int64 { return p.record.Cost()/p.grain - 1 }

// offer passes on a better tree, or keeps it in tooDeep if it breaks the hop limit.
func (p *Prover) offer(tree graph.Tree, fromSearch bool) {
	switch {
	case tree.Cost() > p.ceiling():
	case tree.Depth() <= p.instance.MaxDepth:
		p.record.Offer(p.original.Tree(tree.Parents(p.original.Vertices())), fromSearch)
	default:
		for known := p.tooDeep.Load(); known == nil || tree.Cost() < known.Cost(); known = p.tooDeep.Load() {
			p.tooDeep.CompareAndSwap(known, &tree)
		}
	}
}

// binding returns a tree that beats the best only by breaking the hop limit, or nil.
func (p *Prover) binding() graph.Tree {
	if tree := p.tooDeep.Load(); tree != nil && tree.Cost() <= p.ceiling() {
		return *tree
	}
	return nil
}

func (p *Prover) newLayeredSearch(ctx context.Context) *search {
	x := &search{instance: p.instance, adjacency: p.adjacency, best: p.best, ceiling: p.ceiling, offer: p.offer}
	x.start(layered.Unroll(p.instance, p.spans).Reduce(ctx, p.adjacency, p.instance.Required()))
	return x
}

func (p *Prover) newFlatSearch() *search {
	x := &search{instance: p.instance.WithMaxDepth(p.instance.Vertices()), adjacency: p.adjacency, offer: p.offer}
	x.best = func() graph.Tree {
		if tree := p.binding(); tree != nil {
			return tree
		}
		return p.best()
	}
	x.ceiling = func() int64 {
		ceiling := p.ceiling()
		if tree := p.tooDeep.Load(); tree != nil {
			ceiling = min(ceiling, tree.Cost()-1)
		}
		return ceiling
	}
	// A minimum spanning tree has settled a spanning problem's flat search already.
	if !p.instance.Spanning() {
		x.start(layered.Flatten(p.instance, p.spans))
	}
	return x
}

// current returns the search to step, or nil while another goroutine builds it.
func (p *Prover) current(ctx context.Context) *search {
	if !p.useLayered.Load() {
		return p.flat
	}
	if p.layered.Load() == nil && p.building.TryLock() {
		defer p.building.Unlock()
		if p.layered.Load() == nil {
			p.layered.Store(p.newLayeredSearch(ctx))
		}
	}
	return p.layered.Load()
}

// Step does a little work, and returns how much, in units of about a nanosecond. It returns
// zero if there is nothing to do, at least until another Step returns.
func (p *Prover) Step(ctx context.Context) int64 {
	x := p.current(ctx)
	if x == nil {
		return 0
	}
	work := x.step(ctx, p.seed)
	bound := x.bound()
	p.record.Raise(bound * p.grain)
	// Layers are worth building once the hop limit, rather than the flat search, makes most of the gap.
	if x == p.flat && p.binding() != nil && layered.Count(p.spans) <= MaxLayeredArcs {
		if tooDeep := x.ceiling() + 1; tooDeep-bound <= p.ceiling()+1-tooDeep {
			p.useLayered.Store(true)
			work++
		}
	}
	return work
}

// Diverge makes later steps differ from those of provers on other streams. It must not be
// called during a step.
func (p *Prover) Diverge(stream uint64) { p.seed ^= stream * 0x9e3779b97f4a7c15 }

// Edges returns edges among which is every canonical optimum that beats the best tree.
// Some may be listed twice.
func (p *Prover) Edges() []graph.Edge {
	// What the flat search removes may still be in a tree that beats the best valid one.
	x := p.layered.Load()
	if x == nil {
		return p.original.Edges
	}
	g := x.graph()
	var edges []graph.Edge
	listed := make([]graph.Vertex, g.Vertices())
	for v := range graph.Vertex(g.Vertices()) {
		for _, node := range g.Copies(v) {
			for a, end := g.In(node); a < end; a++ {
				if u := g.Nodes[g.Arcs[a].Tail].Vertex; listed[u] != v+1 {
					listed[u] = v + 1
					edges = append(edges, graph.Edge{U: min(u, v), V: max(u, v), Cost: g.Arcs[a].Cost * p.grain})
				}
			}
		}
	}
	return edges
}

// Presolve returns those of spans that reduced costs cannot rule out of a canonical optimum, after
// about that much work. spans must hold them all, and be few enough to unroll.
func (p *Prover) Presolve(ctx context.Context, spans []layered.Span, work int64) []layered.Span {
	spans = slices.Clone(spans)
	for i := range spans {
		spans[i].Cost /= p.grain
	}
	s := newSubproblem(p.instance, layered.Unroll(p.instance, spans))
	x := &search{instance: p.instance, adjacency: p.adjacency, best: p.best, offer: p.offer}
	// Trees as cheap as the best one count too.
	x.ceiling = func() int64 { return p.ceiling() + 1 }
	random := rand.New(rand.NewPCG(p.seed, 0))
	x.presolve(ctx, s, random)
	for n := (&node{subproblem: s, iterations: firstIterations}); s.work < work && ctx.Err() == nil && len(s.graph.Arcs) > len(p.best()); {
		if !x.round(ctx, n, random) {
			break
		}
	}
	p.record.Raise(s.bound * p.grain)
	spans = s.graph.Spans()
	for i := range spans {
		spans[i].Cost *= p.grain
	}
	return spans
}
