package treesearch

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/steiner-operator/steiner/internal/solver/core"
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
	Found func(core.Tree)
	// Exact, unless it is nil, returns the best tree of a small problem that it finds with so much work.
	Exact func(ctx context.Context, q *core.Problem, start core.Tree, work int64) core.Tree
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
	problem *core.Problem
	// pool holds distinct trees, cheapest first.
	pool  []core.Tree
	reads int
}

// NewPopulation returns a population that has one valid tree to improve on.
func NewPopulation(p *core.Problem, start core.Tree, o Options) *Population {
	o.Threads = max(o.Threads, 1)
	return &Population{Options: o, problem: p, pool: []core.Tree{start}, reads: o.FirstRead}
}

// Best returns the cheapest tree. Among equals it is the earliest read's, however threads ran.
func (p *Population) Best() core.Tree { return p.pool[0] }

// Made returns the number of reads that ran to their end.
func (p *Population) Made() int { return p.reads }

// Done reports whether the reads are used up.
func (p *Population) Done() bool { return p.Reads > 0 && p.reads >= p.Reads }

func (p *Population) random(read int) *rand.Rand {
	return rand.New(rand.NewPCG(p.Seed*0x9e3779b97f4a7c15+p.Stream, uint64(read)*0xd1342543de82ef95+p.Stream<<32))
}

// Breed runs one generation of anneals.
func (p *Population) Breed(ctx context.Context) {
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

	p.Add(p.inParallel(size, func(i int) core.Tree {
		if ctx.Err() != nil {
			return leader
		}
		s := newSearcher(p.problem, p.random(2*(first+i)))
		// Some reads reheat the best tree, and the others start afresh.
		if 4*i < size && leader != nil {
			reheat := schedule
			reheat.Heat = reheating
			return s.Anneal(ctx, leader, reheat)
		}
		start := s.construct(ctx)
		if start == nil {
			return nil
		}
		return s.Anneal(ctx, start, schedule)
	})...)
	if ctx.Err() != nil {
		return
	}

	p.reads += size
}

const reheating = 0.5

func (p *Population) inParallel(count int, read func(i int) core.Tree) []core.Tree {
	trees := make([]core.Tree, count)
	var group errgroup.Group
	group.SetLimit(p.Threads)
	for i := range trees {
		group.Go(func() error {
			if trees[i] = read(i); p.Found != nil && trees[i] != nil {
				p.Found(trees[i])
			}
			return nil
		})
	}
	_ = group.Wait()
	return trees
}

// Add offers valid trees, and keeps the cheapest distinct ones.
func (p *Population) Add(trees ...core.Tree) {
	for _, tree := range trees {
		if !slices.ContainsFunc(p.pool, func(known core.Tree) bool { return slices.Equal(known, tree) }) {
			p.pool = append(p.pool, tree)
		}
	}
	slices.SortStableFunc(p.pool, func(a, b core.Tree) int { return cmp.Compare(p.problem.Cost(a), p.problem.Cost(b)) })
	p.pool = p.pool[:min(len(p.pool), elite)]
}

// Inspire offers the arcs of a good tree that may break the limits.
func (p *Population) Inspire(arcs []int32) {
	tree, _ := Follow(context.Background(), p.problem, arcs, p.random(-1))
	p.Add(tree)
}
