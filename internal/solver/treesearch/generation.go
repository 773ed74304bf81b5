package treesearch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// task is a few anneals in a row, which can be paused.
type task struct {
	name string
	// steps are those still to begin. Each takes the tree of the anneal before it, and returns the
	// next anneal, or nil if there is no tree.
	steps []step
	// read says that the task counts as one.
	read bool

	anneal *anneal
	began  time.Time
	// tree is the best so far, in the whole problem.
	tree           core.Tree
	finished       bool
	work, lastWork int64
}

type step func(ctx context.Context, before core.Tree) *anneal

func (t *task) unfinished() bool { return !t.finished }

// advance goes on for about so much work.
func (t *task) advance(ctx context.Context, work int64, hurry bool) {
	for t.lastWork = 0; t.lastWork < work && !t.finished && ctx.Err() == nil; {
		if t.anneal == nil {
			if t.anneal, t.steps, t.began = t.steps[0](ctx, t.tree), t.steps[1:], time.Now(); t.anneal == nil {
				t.finished = true
				return
			}
		}
		a := t.anneal
		before := a.work
		deadline, timed := ctx.Deadline()
		for end := a.work + work - t.lastWork; a.work < end && !a.done() && ctx.Err() == nil; {
			if hurry && timed {
				a.hurried = float64(time.Since(t.began)) / (0.95 * float64(max(deadline.Sub(t.began), 1)))
			}
			a.advance(min(end-a.work, glance))
		}
		t.lastWork += a.work - before
		if t.tree = a.bestTree(); a.done() {
			t.anneal, t.finished = nil, len(t.steps) == 0
		}
	}
	t.work += t.lastWork
}

// broodSize is the number of reads in a generation.
func (p *Population) broodSize() int {
	size := int(P[32])
	if len(p.problem.Terminals) > int(P[39]) || p.problem.Vertices() > 200_000 {
		size = 2
	}
	if p.Reads == 0 {
		size = max(size, p.Threads)
	}
	return size
}

// spawn returns the reads of a generation.
func (p *Population) spawn() []*task {
	size := p.broodSize()
	p.sweeps = cmp.Or(p.Sweeps, int(min(P[35]*math.Pow(P[36], float64(p.generations+p.FirstRead/size)), longest)))
	if p.Reads > 0 {
		size = min(size, p.Reads-p.reads)
	}
	tasks := make([]*task, size)
	for i := range tasks {
		switch {
		case i < int(P[37]) && i < len(p.elite) && 2*i < size:
			tasks[i] = &task{name: "reheat", steps: []step{p.reheating(p.elite[i], p.sweeps, P[38])}}
		case i == size-1 && p.inspiration != nil && p.problem.Limit != nil && p.generations%2 == 0:
			tasks[i] = p.lifting()
		default:
			tasks[i] = p.fresh(p.reads + i)
		}
		tasks[i].read = true
		if p.ladder != nil && P[48] > 0 && (p.reads+p.generations+i)%int(P[48]) == 0 {
			first, heat := tasks[i].steps[0], 1.0
			if tasks[i].name == "reheat" {
				heat = P[51] + 0.6
			}
			tasks[i].name += "L"
			tasks[i].steps = []step{func(ctx context.Context, _ core.Tree) *anneal {
				a := first(ctx, nil)
				if a == nil {
					return nil
				}
				return a.walk.(*pathWalk).annealLevels(p.ladder, p.sweeps, heat)
			}, p.reheating(nil, int(P[49]*float64(p.sweeps))+1, P[50])}
		}
	}
	return tasks
}

// reheating anneals a tree, or if that is nil the one from the step before.
func (p *Population) reheating(tree core.Tree, sweeps int, heat float64) step {
	seed := p.seed()
	return func(ctx context.Context, before core.Tree) *anneal {
		s := newSearcher(ctx, p.judge.terrain, seed)
		if tree == nil {
			tree = before
		}
		s.load(tree)
		return s.annealPaths(sweeps, heat)
	}
}

// building anneals a new tree.
func (p *Population) building(heat float64, build func(*searcher) bool) *task {
	seed, sweeps := p.seed(), p.sweeps
	return &task{steps: []step{func(ctx context.Context, _ core.Tree) *anneal {
		s := newSearcher(ctx, p.judge.terrain, seed)
		if !build(s) {
			return nil
		}
		return s.annealPaths(sweeps, heat)
	}}}
}

func (p *Population) lifting() *task {
	arcs := p.inspiration
	return p.building(0.5, func(s *searcher) bool { return s.follow(arcs) })
}

func (p *Population) fresh(read int) *task {
	kind := read % 3
	t := p.building(1, func(s *searcher) bool {
		switch kind {
		case 0:
			return s.insertTerminals(s.share(), false)
		case 1:
			return s.insertTerminals(s.share()*s.share(), true)
		}
		return s.growNoisily()
	})
	t.name = fmt.Sprint("fresh", kind)
	return t
}

// recombine returns the searches of unions that end a generation.
func (p *Population) recombine() []*task {
	tasks := make([]*task, min(int(P[15]), len(p.brood)))
	for i := range tasks {
		trees := slices.Concat(p.elite, p.brood)
		start := p.best
		if i > 0 {
			start = p.brood[len(p.brood)-i]
		}
		trees = append(trees, start)
		seed, work := p.seed(), int64(P[16]*float64(p.broodWork)/float64(len(p.brood)))
		terrain := p.judge.terrain
		tasks[i] = &task{name: fmt.Sprint("union", i), steps: []step{func(ctx context.Context, _ core.Tree) *anneal {
			u := terrain.unite(trees)
			s := searcherOf(ctx, u.Problem, seed)
			s.load(u.condense(start))
			a := s.annealPaths(longest, P[17])
			a.budget, a.walk = work+1, unionWalk{a.walk, u}
			return a
		}, p.reheating(nil, int(P[18]*float64(p.sweeps))+1, P[19])}}
	}
	return tasks
}
