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
	// Found, unless it is nil, receives the tree of each anneal as it ends, and any better one
	// on the way. It is called from any goroutine.
	Found func(core.Tree)
	// Exact, unless it is nil, returns the best tree of a small problem that it finds with so much
	// work, or nil. It is called from any goroutine.
	Exact func(ctx context.Context, q *core.Problem, start core.Tree, work int64) core.Tree
}

const (
	// breedWork is about what one call of Breed asks of each thread.
	breedWork = 150_000_000
	// Anneals grow with each generation, up to this length.
	longest = 8192
)

// Population is the best trees of many anneals. It is not safe for concurrent use.
type Population struct {
	Options
	problem *core.Problem
	// judge crosses trees. It is nil until the first Breed.
	judge  *searcher
	ladder *ladder
	best   core.Tree
	// elite holds good trees that differ from each other, cheapest first.
	elite []core.Tree
	// inspiration is the last set of arcs to follow, which may break the limits.
	inspiration []int32
	inspired    bool

	// tasks is the stage of a generation that is in hand, and brood the trees of its first stage.
	tasks []*task
	brood []core.Tree
	// generations and reads count those that have ended, and begun the tasks that have a seed.
	generations, reads, begun int
	sweeps                    int
	broodWork                 int64
}

// NewPopulation returns a population that has one valid tree to improve on, or none if start is nil.
func NewPopulation(p *core.Problem, start core.Tree, o Options) *Population {
	o.Threads = max(o.Threads, 1)
	population := &Population{Options: o, problem: p, reads: o.FirstRead}
	population.Add(start)
	return population
}

// Best returns the cheapest tree. Among equals it is the earliest task's, however threads ran.
func (p *Population) Best() core.Tree { return p.best }

// Made returns the number of reads that ran to their end.
func (p *Population) Made() int { return p.reads }

// Done reports whether the reads are used up.
func (p *Population) Done() bool { return p.Reads > 0 && p.reads >= p.Reads && len(p.tasks) == 0 }

// Inspire offers the arcs of a good tree that may break the limits. Later reads lift it.
func (p *Population) Inspire(arcs []int32) { p.inspiration, p.inspired = arcs, true }

// Add offers valid trees. nil is ignored.
func (p *Population) Add(trees ...core.Tree) {
	for _, tree := range trees {
		if tree == nil {
			continue
		}
		p.consider(tree)
		p.admit(tree)
	}
}

func (p *Population) consider(tree core.Tree) (better bool) {
	if better = p.problem.Cost(tree) < p.problem.Cost(p.best); better {
		p.best = tree
	}
	return better
}

// admit adds a tree to the elite. If that is full, the tree that goes is the dearer of the two
// that are most alike, so that variants of one tree cannot crowd the others out.
func (p *Population) admit(tree core.Tree) {
	cost, marks := p.problem.Cost(tree), p.problem.Marks(tree)
	at, _ := slices.BinarySearchFunc(p.elite, cost+1, func(t core.Tree, cost int64) int { return cmp.Compare(p.problem.Cost(t), cost) })
	closest, least := none, len(tree)+1
	for i, other := range p.elite {
		var foreign int
		for _, a := range other {
			if !marks[a] {
				foreign++
			}
		}
		if i < at && float64(foreign) <= P[33]*float64(len(tree)) {
			return
		}
		if i >= at && foreign < least {
			closest, least = i, foreign
		}
	}
	if full := len(p.elite) >= int(P[31]); closest != none && (full || float64(least) <= P[33]*float64(len(tree))) {
		p.elite = slices.Delete(p.elite, closest, closest+1)
	} else if full {
		return
	}
	p.elite = slices.Insert(p.elite, at, tree)
}

func (p *Population) seed() uint64 {
	p.begun++
	return rand.NewPCG(p.Seed*0x9e3779b97f4a7c15+p.Stream, uint64(p.FirstRead)<<32+uint64(p.begun)*0xd1342543de82ef95+p.Stream<<48).Uint64()
}

// Breed goes on until a generation ends, or for a fraction of a second if that is sooner. A
// generation anneals several trees, and then searches the union of those and the elite.
func (p *Population) Breed(ctx context.Context) {
	if p.judge == nil {
		p.judge = searcherOf(ctx, p.problem, p.seed())
		p.ladder = newLadder(p.judge.terrain)
	}
	p.judge.ended = ctx.Done()
	if p.Done() {
		return
	}
	if len(p.tasks) == 0 {
		p.tasks = p.spawn()
	}
	if p.inspired {
		p.tasks, p.inspired = slices.Insert(p.tasks, 0, p.lifting()), false
	}
	for left := int64(breedWork); left > 0 && len(p.tasks) > 0 && ctx.Err() == nil; {
		left -= p.advance(ctx, left)
		if !slices.ContainsFunc(p.tasks, (*task).unfinished) {
			p.harvest()
		}
	}
}

// advance runs the first unfinished tasks side by side, and returns the work of a thread.
func (p *Population) advance(ctx context.Context, work int64) (spent int64) {
	width, sharing := p.Threads, int64(1)
	if p.Reads > 0 {
		// Where a task pauses must not depend on the threads.
		width = p.broodSize()
		sharing = int64(width)
	}
	var running []*task
	for _, t := range p.tasks {
		if t.unfinished() && len(running) < width {
			running = append(running, t)
		}
	}
	var group errgroup.Group
	group.SetLimit(p.Threads)
	for _, t := range running {
		group.Go(func() error {
			if t.advance(ctx, work/sharing+1, p.Reads == 0); t.finished && t.tree != nil && p.Found != nil {
				p.Found(t.tree)
			}
			return nil
		})
	}
	_ = group.Wait()
	for _, t := range running {
		spent = max(spent, t.lastWork*sharing)
		if t.read && t.finished {
			p.reads++
		}
		if p.consider(t.tree) && !t.finished && p.Found != nil {
			p.Found(t.tree)
		}
	}
	return max(spent, 1)
}

// harvest takes in the trees of a stage, and begins the next.
func (p *Population) harvest() {
	ended := p.tasks
	p.tasks, p.brood, p.broodWork = nil, nil, 0
	for _, t := range ended {
		if t.tree == nil {
			continue
		}
		if t.read {
			p.brood, p.broodWork = append(p.brood, t.tree), p.broodWork+t.work
		}
		Trace(t.name, t.tree, t.work)
		p.Add(t.tree)
		if P[34] > 0 {
			p.cross(t.tree)
		}
	}
	if len(p.brood) > 0 {
		p.tasks = p.recombine()
	} else {
		p.generations++
	}
}

var Trace = func(string, core.Tree, int64) {}

// cross lets the best tree borrow from another.
func (p *Population) cross(other core.Tree) {
	if p.judge.stopped() {
		return
	}
	p.judge.load(p.best)
	before := p.judge.cost
	if p.judge.borrow(other); p.judge.cost < before {
		tree := p.judge.tree()
		Trace("cross", tree, 0)
		if p.Add(tree); p.Found != nil {
			p.Found(tree)
		}
	}
}
