package pipeline

import (
	"fmt"
	"sync"
	"time"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// record is the best result so far, which the stages of a shard share. It speaks to them in the
// costs of the instance without negative costs, and to the caller in the caller's.
type record struct {
	original *graph.Instance
	// instance has no negative cost. Its trees cost constant less than the original's.
	instance *graph.Instance
	constant int64
	progress func(*Result)
	began    time.Time
	// proven, unless it is nil, is called once the result is optimal.
	proven func()
	// searching is the stage that the tree search's finds count as.
	searching Stage

	mutex  sync.Mutex
	result Result
	// err is the first contradiction among the stages, which is a fault in the solver.
	err error
}

// update changes the result, and reports it if change says that it is news.
func (r *record) update(change func(*Result) bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !change(&r.result) || r.result.FoundBy == "" {
		return
	}
	if r.result.LowerBound > r.result.Cost {
		r.err = fmt.Errorf("the bound %s is above a tree of cost %s", r.original.Format(r.result.LowerBound), r.original.Format(r.result.Cost))
		return
	}
	r.result.Optimal, r.result.Elapsed = r.result.LowerBound == r.result.Cost, time.Since(r.began)
	if r.progress != nil {
		r.progress(new(r.result))
	}
	if r.result.Optimal && r.proven != nil {
		r.proven()
	}
}

func (r *record) current() *Result {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	result := r.result
	result.Elapsed = time.Since(r.began)
	return &result
}

// offer keeps a tree if it is the best so far. Only its shape matters, not its costs.
func (r *record) offer(tree graph.Tree, stage Stage) {
	if r.constant != 0 {
		tree = r.original.Tree(tree.Parents(r.original.Vertices()))
	}
	if !r.current().beatenBy(tree.Cost(), stage) {
		return
	}
	cost, err := r.original.Verify(tree)
	r.update(func(result *Result) bool {
		if err != nil {
			r.err = fmt.Errorf("the %s stage made an invalid tree: %w", stage, err)
		}
		if err != nil || !result.beatenBy(cost, stage) {
			return false
		}
		result.Tree, result.Cost, result.FoundBy = tree, cost, stage
		return true
	})
}

// The methods below make a record a solver.Record.

func (r *record) Found(tree graph.Tree) { r.offer(tree, r.searching) }

func (r *record) Optimal() bool { return r.current().Optimal }

func (r *record) Annealed(reads int) {
	r.update(func(result *Result) bool {
		result.TreeReads = reads
		return true
	})
}

func (r *record) Best() graph.Tree {
	tree := r.current().Tree
	if r.constant != 0 {
		tree = r.instance.Tree(tree.Parents(r.instance.Vertices()))
	}
	return tree
}

func (r *record) Cost() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.result.Cost - r.constant
}

func (r *record) Offer(tree graph.Tree, fromSearch bool) {
	if fromSearch {
		r.offer(tree, StageProof)
	} else {
		r.offer(tree, StagePresolve)
	}
}

func (r *record) Raise(bound int64) {
	r.update(func(result *Result) bool {
		news := bound+r.constant > result.LowerBound
		if news {
			result.LowerBound = bound + r.constant
		}
		return news
	})
}
