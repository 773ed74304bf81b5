package treesearch

import (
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
	// Found, unless it is nil, receives the tree of each anneal as it ends, and any better one
	// on the way. It is called from any goroutine.
	Found func(core.Tree)
	// Exact, unless it is nil, returns the best tree of a small problem that it finds with so much
	// work, or nil. It is called from any goroutine.
	Exact func(ctx context.Context, q *core.Problem, start core.Tree, work int64) core.Tree
}

// breedWork is about what one call of Breed asks of each thread.
const breedWork = 150_000_000

// Population is the best trees of many anneals. It is not safe for concurrent use.
type Population struct {
	Options
	problem *core.Problem
	best    core.Tree
	elite   elite
	// inspiration is the last set of arcs to follow, which may break the limits.
	inspiration []int32
	inspired    bool
	// nested says that the problem is a union of another population's trees.
	nested bool

	// judge crosses trees. It and ladder are set by the first Breed.
	judge  *searcher
	ladder *ladder
	generation
	// tasks are those of the generation's stage that have not ended.
	tasks []*task
	// reads counts those that have ended, and seeds those that were handed out.
	reads, seeds int
}

// NewPopulation returns a population that has one valid tree to improve on, or none if start is nil.
func NewPopulation(p *core.Problem, start core.Tree, o Options) *Population {
	o.Threads = max(o.Threads, 1)
	population := &Population{Options: o, problem: p, reads: o.FirstRead}
	population.Add(start)
	return population
}

// Best returns the cheapest tree. Among equals it is the same one, however threads ran.
func (p *Population) Best() core.Tree { return p.best }

// Made returns the number of reads that ran to their end.
func (p *Population) Made() int { return p.reads }

// Done reports whether the reads are used up, and their trees recombined.
func (p *Population) Done() bool { return p.Reads > 0 && p.reads >= p.Reads && len(p.tasks) == 0 }

// Inspire offers the arcs of a good tree that may break the limits. Later reads lift it.
func (p *Population) Inspire(arcs []int32) { p.inspiration, p.inspired = arcs, arcs != nil }

// Add offers valid trees. nil is ignored.
func (p *Population) Add(trees ...core.Tree) {
	for _, tree := range trees {
		if tree != nil {
			p.consider(tree)
			p.elite = p.elite.admit(p.problem, tree)
		}
	}
}

func (p *Population) consider(tree core.Tree) (better bool) {
	if better = p.problem.Cost(tree) < p.problem.Cost(p.best); better {
		p.best = tree
	}
	return better
}

func (p *Population) report(tree core.Tree) {
	if p.Found != nil && tree != nil {
		p.Found(tree)
	}
}

func (p *Population) seed() uint64 {
	p.seeds++
	return rand.NewPCG(p.Seed*0x9e3779b97f4a7c15+p.Stream, (uint64(p.FirstRead)<<32+uint64(p.seeds))*0xd1342543de82ef95+p.Stream<<32).Uint64()
}

// Breed goes on until a generation ends, or for a fraction of a second if that is sooner. A
// generation anneals several trees, and then searches the union of those and earlier ones.
func (p *Population) Breed(ctx context.Context) { p.breed(ctx, breedWork) }

func (p *Population) breed(ctx context.Context, work int64) (spent int64) {
	if p.Done() || ctx.Err() != nil {
		return 0
	}
	if p.judge == nil {
		p.judge = searcherOf(ctx, p.problem, p.seed())
		p.ladder = newLadder(p.judge.terrain)
	}
	p.judge.ended = ctx.Done()
	if len(p.tasks) == 0 {
		p.tasks = p.spawn()
	}
	if p.inspired {
		p.tasks, p.inspired = slices.Insert(p.tasks, 0, p.lifting()), false
	}
	for spent < work && len(p.tasks) > 0 && ctx.Err() == nil {
		if spent += p.advance(ctx, work-spent); len(p.tasks) == 0 {
			p.tasks = p.recombine()
		}
	}
	return spent
}

// advance runs the first tasks side by side, and returns the work of one thread.
func (p *Population) advance(ctx context.Context, work int64) (spent int64) {
	width, sharing := p.Threads, int64(1)
	if p.Reads > 0 && !p.nested {
		// Where a task pauses must not depend on the threads.
		width = p.broodSize()
		sharing = int64(min(width, len(p.tasks)))
	}
	running := p.tasks[:min(width, len(p.tasks))]
	worked := make([]int64, len(running))
	run := func(i int) {
		t := running[i]
		before := t.work
		if t.advance(ctx, work/sharing+1, p.Reads == 0); t.finished() {
			p.report(t.tree)
		}
		worked[i] = t.work - before
	}
	if p.Threads == 1 {
		for i := range running {
			run(i)
		}
	} else {
		var group errgroup.Group
		group.SetLimit(p.Threads)
		for i := range running {
			group.Go(func() error { run(i); return nil })
		}
		_ = group.Wait()
	}

	judged := p.judge.work
	for _, t := range running {
		if t.finished() {
			p.harvest(ctx, t)
		} else if p.consider(t.tree) {
			p.report(t.tree)
		}
	}
	p.tasks = slices.DeleteFunc(p.tasks, (*task).finished)
	return slices.Max(worked)*sharing + p.judge.work - judged + 1
}

// harvest crosses a task's tree with the best, both ways.
func (p *Population) harvest(ctx context.Context, t *task) {
	if t.read && (t.tree != nil || ctx.Err() == nil) {
		p.reads++
	}
	if t.tree == nil {
		return
	}
	if t.read {
		p.note(t)
	}
	leader := p.best
	if leader == nil || ctx.Err() != nil {
		p.Add(t.tree)
		return
	}
	// With the leader's details, the new tree's trunks are judged on their own merits.
	enriched := p.judge.borrowed(t.tree, leader)
	child := p.judge.cross(p.judge.borrowed(leader, t.tree), enriched)
	if p.Add(child, enriched); p.problem.Cost(child) < p.problem.Cost(leader) {
		p.report(child)
	}
}
