package treesearch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Build returns a tree that is cheap under the guide's arc costs, or under its own if that is nil.
func Build(ctx context.Context, p *core.Problem, guide []int64, random *rand.Rand) (tree core.Tree, work int64) {
	s := searcherOf(ctx, p, random.Uint64())
	s.steer(guide)
	if p.Limit != nil && P[11] == 0 {
		return s.finish(s.insertTerminals(P[12], P[13] > 0)), s.work
	}
	return s.finish(s.grow() && s.liftAll()), s.work
}

// Follow returns a valid tree that keeps to the given arcs where it can, and lifts what is too deep.
func Follow(ctx context.Context, p *core.Problem, arcs []int32, random *rand.Rand) (tree core.Tree, work int64) {
	s := searcherOf(ctx, p, random.Uint64())
	return s.finish(s.follow(arcs)), s.work
}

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

// growBy grows a tree under the guide's costs, and lifts it under the true ones.
func (s *searcher) growBy(guide []int64) bool {
	s.steer(guide)
	grown := s.grow()
	if s.steer(nil); !grown {
		return false
	}
	s.load(s.tree())
	return s.liftAll()
}

// finish returns the tree that was built. If that failed, either there is none or time is up.
func (s *searcher) finish(built bool) core.Tree {
	if built {
		return s.tree()
	}
	return s.terrain.ShortestTree(nil)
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

// growNoisily is grow and liftAll, with the costs disturbed so that trees differ.
func (s *searcher) growNoisily() bool {
	weight := make([]float64, len(s.sites))
	for v := range weight {
		weight[v] = s.share()
	}
	guide := make([]int64, len(s.arcs))
	for i, a := range s.arcs {
		guide[i] = whole(float64(a.Cost)*(1+P[40]*(weight[a.Tail]+weight[a.Head])) + s.share())
	}
	return s.growBy(guide)
}

// demand joins or lifts a vertex to within a depth, at any cost.
func (s *searcher) demand(v core.Vertex, deepest int64) bool {
	s.blinkGap = 0
	r := request{tops: [mostPieces]core.Vertex{v}, pieces: 1, deepest: deepest, understated: true, budget: infinite - 1, notBy: none, reach: everywhere}
	ok := !s.stopped() && s.settle(r)
	s.commit()
	return ok
}

// liftAll lifts the vertex that is farthest beyond its limit, until none is.
func (s *searcher) liftAll() bool {
	for s.latest(s.root) < 0 {
		v := s.root
		for s.latest(v) < s.limit[v] {
			c := s.sites[v].child
			for s.latest(c)-s.sites[c].length > s.latest(v) {
				c = s.sites[c].next
			}
			v = c
		}
		if !s.demand(v, s.limit[v]) {
			return false
		}
	}
	return true
}

// insertTerminals joins the terminals one by one. The first make the trunks, so the greater the
// thrift, the more of their slack they leave to those that follow.
func (s *searcher) insertTerminals(thrift float64, urgentFirst bool) bool {
	s.load(nil)
	order := slices.Clone(s.terrain.Terminals)
	shuffle(&s.dice, order)
	if urgentFirst {
		urgency := make([]float64, len(s.sites))
		for _, t := range order {
			urgency[t] = float64(s.limitOf(t)-s.visits[t].earliest) * (1 + s.share())
		}
		slices.SortStableFunc(order, func(a, b core.Vertex) int { return cmp.Compare(urgency[a], urgency[b]) })
	}
	for i, t := range order {
		if s.sites[t].parent != none {
			continue
		}
		slack := s.limitOf(t) - s.visits[t].earliest
		spared := 1 - math.Pow(math.Log(float64(i+2))/math.Log(float64(len(order)+1)), thrift)
		if slack < 0 || !s.demand(t, s.limitOf(t)-min(whole(spared*float64(slack)+0.5), slack)) {
			return false
		}
	}
	return true
}
