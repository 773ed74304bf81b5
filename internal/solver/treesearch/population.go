package treesearch

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Options configure a population. With Reads set, its trees do not depend on Threads.
type Options struct {
	// Reads is the number of anneals. With zero there is no end, and anneals hurry to meet
	// their context's deadline.
	Reads int
	// Sweeps is the length of each anneal. With zero, anneals start short and grow.
	Sweeps       int
	Seed, Stream uint64
	Threads      int
	// FirstRead is the number of reads that an earlier run has made.
	FirstRead int
	// Found, unless it is nil, receives the tree of each anneal as it ends, from any goroutine.
	Found func(graph.Tree)
}

const (
	// generation is the number of reads between recombinations.
	generation = 8
	// elite is the number of trees kept for recombination.
	elite = 8
	// Anneals double in length with each generation, between these limits.
	shortest, longest = 4, 4096
	// A tree of more edges than this gains more from one long anneal than from several short ones.
	largeTree = 1000
)

// Population is the best trees of many anneals. It is not safe for concurrent use.
type Population struct {
	Options
	instance *graph.Instance
	// pool holds distinct trees, cheapest first.
	pool  []graph.Tree
	reads int
}

// NewPopulation returns a population that has one valid tree to improve on.
func NewPopulation(in *graph.Instance, start graph.Tree, o Options) *Population {
	o.Threads = max(o.Threads, 1)
	return &Population{Options: o, instance: in, pool: []graph.Tree{start}, reads: o.FirstRead}
}

// Best returns the cheapest tree. Among equals it is the earliest read's, however threads ran.
func (p *Population) Best() graph.Tree { return p.pool[0] }

// Made returns the number of reads that ran to their end.
func (p *Population) Made() int { return p.reads }

// Done reports whether the reads are used up.
func (p *Population) Done() bool { return p.Reads > 0 && p.reads >= p.Reads }

func (p *Population) random(read int) *rand.Rand {
	return rand.New(rand.NewPCG(p.Seed*0x9e3779b97f4a7c15+p.Stream, uint64(read)*0xd1342543de82ef95+p.Stream<<32))
}

// Breed runs one generation of anneals over the given edges and the best tree's. Then it anneals
// within the union of the best trees so far, which joins their good parts.
func (p *Population) Breed(ctx context.Context, edges []graph.Edge) {
	first, leader := p.reads, p.Best()
	size := generation
	if len(leader) > largeTree && p.Reads == 0 {
		size = p.Threads
	}
	schedule := Schedule{Sweeps: cmp.Or(p.Sweeps, min(shortest<<min(first/size, 20), longest)), Heat: 1}
	if p.Reads > 0 {
		size = min(size, p.Reads-first)
	} else {
		schedule.Deadline, _ = ctx.Deadline()
	}

	adjacency := Union(p.instance, edges, leader)
	p.Add(p.inParallel(size, func(i int) graph.Tree {
		if ctx.Err() != nil {
			return leader
		}
		s := NewSearcher(p.instance, adjacency, p.random(2*(first+i)))
		// Some reads reheat the best tree, and the others start afresh.
		if 4*i < size {
			reheat := schedule
			reheat.Heat = reheating
			return s.Anneal(ctx, leader, reheat)
		}
		return s.Anneal(ctx, s.Construct(ctx), schedule)
	})...)
	if ctx.Err() != nil {
		return
	}

	union := Union(p.instance, nil, p.pool...)
	schedule.Sweeps = (schedule.Sweeps + 1) / 2
	p.Add(p.inParallel((size+3)/4, func(i int) graph.Tree {
		return NewSearcher(p.instance, union, p.random(2*(first+i)+1)).Anneal(ctx, p.pool[i%len(p.pool)], schedule)
	})...)
	p.reads += size
}

const reheating = 0.5

func (p *Population) inParallel(count int, read func(i int) graph.Tree) []graph.Tree {
	trees := make([]graph.Tree, count)
	var group errgroup.Group
	group.SetLimit(p.Threads)
	for i := range trees {
		group.Go(func() error {
			if trees[i] = read(i); p.Found != nil {
				p.Found(trees[i])
			}
			return nil
		})
	}
	_ = group.Wait()
	return trees
}

// Add offers valid trees, and keeps the cheapest distinct ones.
func (p *Population) Add(trees ...graph.Tree) {
	for _, tree := range trees {
		if !slices.ContainsFunc(p.pool, func(known graph.Tree) bool { return slices.Equal(known, tree) }) {
			p.pool = append(p.pool, tree)
		}
	}
	slices.SortStableFunc(p.pool, func(a, b graph.Tree) int { return cmp.Compare(a.Cost(), b.Cost()) })
	p.pool = p.pool[:min(len(p.pool), elite)]
}

// Union indexes some edges together with those of some trees.
func Union(in *graph.Instance, edges []graph.Edge, trees ...graph.Tree) graph.Adjacency {
	edges = slices.Clone(edges)
	for _, tree := range trees {
		for _, a := range tree {
			edges = append(edges, graph.Edge{U: min(a.From, a.To), V: max(a.From, a.To), Cost: a.Cost})
		}
	}
	adjacency := graph.NewAdjacency(in.Vertices(), edges)
	for v := range adjacency {
		adjacency[v] = slices.Compact(adjacency[v])
	}
	return adjacency
}
