package treesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Build returns a tree that is cheap under the guide's arc costs, or under its own if that is nil.
func Build(ctx context.Context, p *core.Problem, guide []int64, random *rand.Rand) (tree core.Tree, work int64) {
	if ctx.Err() != nil {
		return p.ShortestTree(nil), 0
	}
	s := searcherOf(ctx, p, random.Uint64())
	s.steer(guide)
	built := s.grow()
	switch {
	case !built:
	case !s.farTooDeep():
		built = s.liftAll(0)
	case guide == nil:
		built = s.insertTerminals(s.share())
	default:
		built = s.insertTerminals(0)
	}
	return s.finish(built), s.work
}

// Follow returns a valid tree that keeps to the given arcs where it can, and lifts what is too deep.
func Follow(ctx context.Context, p *core.Problem, arcs []int32, random *rand.Rand) (tree core.Tree, work int64) {
	if ctx.Err() != nil {
		return p.ShortestTree(nil), 0
	}
	s := searcherOf(ctx, p, random.Uint64())
	return s.finish(s.follow(arcs) && s.liftAll(0)), s.work
}

// follow grows a tree along the arcs, or against them, and buys others only to reach every terminal.
func (s *searcher) follow(arcs []int32) bool {
	guide := s.terrain.Costs()
	for i := range guide {
		guide[i] += 2
	}
	for _, a := range arcs {
		if twin := s.terrain.twin(a); twin != none {
			guide[twin] = min(guide[twin], 1+s.arcs[twin].Cost/64)
		}
		guide[a] = 0
	}
	return s.growBy(guide)
}

// growBy grows a tree under the guide's costs, and then returns to the true ones.
func (s *searcher) growBy(guide []int64) bool {
	s.steer(guide)
	grown := s.grow()
	if s.steer(nil); !grown {
		return false
	}
	s.load(s.tree())
	return true
}

// finish returns the tree that was built. If that failed, either there is none or time is up.
func (s *searcher) finish(built bool) core.Tree {
	if built {
		return s.tree()
	}
	return s.terrain.shortestTree()
}

// grow builds a tree that ignores the limits, by joining the nearest terminal again and again.
func (s *searcher) grow() bool {
	s.load(nil)
	distance, last := slices.Repeat([]int64{infinite}, len(s.sites)), make([]int32, len(s.sites))
	distance[s.root] = 0
	s.queue.Clear()
	s.queue.Push(s.root, 0)
	missing := len(s.terrain.Terminals)
	for count := 1; missing > 0 && s.queue.Len() > 0 && (count%256 != 0 || !s.stopped()); count++ {
		u, at := s.queue.Pop()
		if at > distance[u] {
			continue
		}
		if s.sites[u].required && s.sites[u].parent == none && u != s.root {
			for v := u; v != s.root && s.sites[v].parent == none; v = s.sites[v].parent {
				s.relink(link{vertex: v, arc: last[v]})
				distance[v] = 0
				if s.queue.Push(v, 0); s.sites[v].required {
					missing--
				}
			}
			continue
		}
		out := s.terrain.Out(u)
		s.work += arcWork*int64(len(out)) + labelWork
		for _, i := range out {
			if a := &s.arcs[i]; at+a.Cost < distance[a.Head] && s.visits[a.Head].earliest < infinite {
				distance[a.Head], last[a.Head] = at+a.Cost, i
				s.queue.Push(a.Head, at+a.Cost)
			}
		}
	}
	return missing == 0
}

// growNoisily is grow with the costs disturbed so that trees differ.
func (s *searcher) growNoisily() bool {
	// A large tree gets too few sweeps to recover from much noise.
	const fewTerminals = 600
	noise := (0.5 + s.share()) * min(1, fewTerminals/float64(len(s.terrain.Terminals)))
	weight := make([]float64, len(s.sites))
	for v := range weight {
		weight[v] = s.share()
	}
	guide := make([]int64, len(s.arcs))
	for i, a := range s.arcs {
		guide[i] = whole(float64(a.Cost)*(1+noise*(weight[a.Tail]+weight[a.Head])) + s.share())
	}
	return s.growBy(guide)
}

// insertTerminals joins the terminals in random order. The first make the trunks, so the greater
// the thrift, from 0 to 1, the more of their slack they leave to those that follow.
func (s *searcher) insertTerminals(thrift float64) bool {
	s.load(nil)
	order := slices.Clone(s.terrain.Terminals)
	shuffle(&s.dice, order)
	for i, t := range order {
		if s.sites[t].parent != none {
			continue
		}
		spared := 1 - math.Pow(math.Log(float64(i+2))/math.Log(float64(len(order)+1)), thrift)
		if !s.demand(t, spared) {
			return false
		}
	}
	return true
}
