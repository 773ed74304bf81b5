package treesearch

import (
	"cmp"
	"context"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// generation is what a population remembers from one set of reads to the next.
type generation struct {
	// number counts the generations begun, and sweeps is the length of this one's anneals.
	number, sweeps int
	// archive has the trees of the latest reads, oldest first. The last brood of them are this
	// generation's, and took broodWork.
	archive   []core.Tree
	brood     int
	broodWork int64
	// cheapestByPaths and cheapestByLevels are the best costs of this generation's new trees.
	cheapestByPaths, cheapestByLevels int64
	levelsLead                        bool
	recombiner
}

const (
	archiveSize = 18
	// Anneals double in length with each generation, between these limits.
	shortest, longest = 4, 4096
)

// Trees of more terminals than these gain more from a few long anneals than from many short ones.
const manyOnLevels, manyOnPaths = 300, 1500

// broodSize is the number of reads in a generation.
func (p *Population) broodSize() int {
	const largeGraph = 50_000
	size := 6
	switch {
	case len(p.problem.Terminals) > manyOnPaths || p.problem.Vertices() > largeGraph:
		size = 2
	case p.levelsLead && len(p.problem.Terminals) > manyOnLevels:
		size = 3
	}
	if p.Reads == 0 {
		size = max(size, p.Threads)
	}
	return size
}

// begin settles the next generation's kind of walk and the length of its anneals.
func (p *Population) begin() {
	if p.number == 0 {
		p.levelsLead = p.ladder != nil && 2*len(p.problem.Terminals) > len(p.ladder.movable)
	} else if max(p.cheapestByLevels, p.cheapestByPaths) < infinite {
		p.levelsLead = p.cheapestByLevels < p.cheapestByPaths
	}
	doublings := p.number + p.FirstRead/p.broodSize()
	if terminals := len(p.problem.Terminals); p.levelsLead && terminals > manyOnLevels && terminals <= manyOnPaths {
		doublings += 2
	}
	p.sweeps = cmp.Or(p.Sweeps, min(shortest<<min(doublings, 16), longest))
	p.number++
	p.cheapestByPaths, p.cheapestByLevels = infinite, infinite
}

// spawn returns the reads of the next generation. The first reheats the best tree.
func (p *Population) spawn() []*task {
	p.begin()
	size := p.broodSize()
	if p.Reads > 0 {
		size = min(size, p.Reads-p.reads)
	}
	tasks := make([]*task, size)
	for i := range tasks {
		// The kind of walk that did worse still gets the third read, and may win the lead back.
		byLevels := p.ladder != nil && p.levelsLead != (i == 2)
		switch {
		case i == 0 && p.best != nil:
			tasks[i] = p.annealing(byLevels, reheating, loading(p.best))
		case i == size-1 && p.inspiration != nil && p.number%2 == 0:
			tasks[i] = p.lifting()
		default:
			tasks[i] = p.annealing(byLevels, 1, building(p.ladder != nil))
			tasks[i].fresh = true
		}
		tasks[i].read = true
	}
	return tasks
}

// note remembers a read's tree.
func (p *Population) note(t *task) {
	if p.archive = append(p.archive, t.tree); len(p.archive) > archiveSize {
		p.archive = p.archive[1:]
	}
	p.brood, p.broodWork = min(p.brood+1, len(p.archive)), p.broodWork+t.work
	switch cost := p.problem.Cost(t.tree); {
	case !t.fresh:
	case t.byLevels:
		p.cheapestByLevels = min(p.cheapestByLevels, cost)
	default:
		p.cheapestByPaths = min(p.cheapestByPaths, cost)
	}
}

// An origin gives a searcher its first tree, if it can.
type origin func(s *searcher) bool

func loading(tree core.Tree) origin {
	return func(s *searcher) bool { s.load(tree); return true }
}

// building makes a new tree. Anneals seldom change trunks, so their variety comes from here.
// Insertion does better under a shallow limit, and growing otherwise. Small trees try the other too.
func building(shallow bool) origin {
	return func(s *searcher) bool {
		if other := len(s.terrain.Terminals) <= manyOnPaths && s.oneIn(4); other != shallow {
			return s.insertTerminals(s.share())
		}
		return s.growNoisily() && s.fit()
	}
}

func (p *Population) lifting() *task {
	arcs := p.inspiration
	return p.annealing(false, reheating, func(s *searcher) bool { return s.follow(arcs) && s.fit() })
}

// annealing returns a task that anneals a tree. Paths polish what levels leave.
func (p *Population) annealing(byLevels bool, heat float64, start origin) *task {
	seed, sweeps := p.seed(), p.sweeps
	t := &task{byLevels: byLevels, steps: []step{func(ctx context.Context, t *task) {
		s := newSearcher(ctx, p.judge.terrain, seed)
		switch {
		case !start(s):
			t.steps = nil
		case byLevels:
			t.anneal = s.annealLevels(p.ladder, sweeps, heat)
		default:
			t.anneal = s.annealPaths(sweeps, heat)
		}
		t.work += s.work
	}}}
	if byLevels {
		t.steps = append(t.steps, p.polishing())
	}
	return t
}

// polishing anneals a task's tree briefly, at a low heat, and never makes it worse.
func (p *Population) polishing() step {
	const heat = 0.3
	seed, sweeps := p.seed(), 1+p.sweeps/5
	return func(ctx context.Context, t *task) {
		s := newSearcher(ctx, p.judge.terrain, seed)
		s.load(t.tree)
		t.anneal, t.work = s.annealPaths(sweeps, heat), t.work+s.work
		t.anneal.walk = flooredWalk{t.anneal.walk, p.problem, t.tree}
	}
}

// flooredWalk falls back on a tree unless it finds a cheaper one.
type flooredWalk struct {
	walk
	problem *core.Problem
	floor   core.Tree
}

func (w flooredWalk) tree() core.Tree {
	if tree := w.walk.tree(); w.problem.Cost(tree) < w.problem.Cost(w.floor) {
		return tree
	}
	return w.floor
}
