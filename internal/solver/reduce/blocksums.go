package reduce

import (
	"sync"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// blockSums adds up the trees and bounds of a problem's blocks.
type blockSums struct {
	whole  Part
	blocks []block
	// places says where each arc of the whole is.
	places []place

	mutex    sync.Mutex
	accounts []account
	// cost and bound are sums over the accounts.
	cost, bound int64
	// seen is the cost of the best tree of the whole that has been shared out.
	seen int64
}

type place struct {
	// block counts from 1. An arc that no block needs has 0.
	block, arc int32
}

type account struct {
	tree core.Tree
	// bound holds for every tree of the block, of interest or not.
	cost, bound int64
}

func newBlockSums(whole Part, blocks []block, start core.Tree) *blockSums {
	l := &blockSums{whole: whole, blocks: blocks, places: make([]place, len(whole.Problem.Arcs)), accounts: make([]account, len(blocks)), seen: core.Infinite}
	for i, b := range blocks {
		for arc, a := range b.whole {
			l.places[a] = place{int32(i + 1), int32(arc)}
		}
	}
	l.shareOut(start)
	l.shareOut(whole.Record.Best())
	return l
}

// shareOut offers each block its part of a tree of the whole.
func (l *blockSums) shareOut(tree core.Tree) {
	cost := l.whole.Problem.Cost(tree)
	if cost >= l.seen {
		return
	}
	l.seen = cost
	shares := make([]core.Tree, len(l.blocks)+1)
	for _, a := range tree {
		at := l.places[a]
		shares[at.block] = append(shares[at.block], at.arc)
	}
	for i, share := range shares[1:] {
		l.keep(i, share)
	}
	l.report(core.FromPresolve)
}

func (l *blockSums) keep(block int, tree core.Tree) (better bool) {
	a, cost := &l.accounts[block], l.blocks[block].problem.Cost(tree)
	if better = a.tree == nil || cost < a.cost; better {
		l.cost += cost - a.cost
		a.tree, a.cost = tree, cost
	}
	return better
}

// report offers the blocks' trees together, if they are of interest.
func (l *blockSums) report(source core.Source) {
	if l.cost > l.whole.Record.Ceiling() {
		return
	}
	var tree core.Tree
	for i, a := range l.accounts {
		for _, arc := range a.tree {
			tree = append(tree, l.blocks[i].whole[arc])
		}
	}
	l.seen = l.cost
	l.whole.Record.Offer(tree, source)
}

func (l *blockSums) ceiling(block int) int64 {
	a := &l.accounts[block]
	return min(a.cost-1, l.whole.Record.Ceiling()-(l.bound-a.bound))
}

// blockRecord is the record of one block.
type blockRecord struct {
	*blockSums
	block int
}

func (r blockRecord) Ceiling() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.ceiling(r.block)
}

func (r blockRecord) Best() core.Tree {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.shareOut(r.whole.Record.Best())
	return r.accounts[r.block].tree
}

func (r blockRecord) Offer(tree core.Tree, source core.Source) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.keep(r.block, tree) {
		r.report(source)
	}
}

func (r blockRecord) Raise(bound int64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	a := &r.accounts[r.block]
	if gain := min(bound, r.ceiling(r.block)+1) - a.bound; gain > 0 {
		a.bound, r.bound = a.bound+gain, r.bound+gain
		r.whole.Record.Raise(r.bound)
	}
}

func (r blockRecord) Bound() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	a := &r.accounts[r.block]
	// The other blocks account for no more of the whole's bound than their trees cost.
	return min(max(a.bound, r.whole.Record.Bound()-(r.cost-a.cost)), r.ceiling(r.block)+1)
}
