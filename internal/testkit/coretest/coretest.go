// Package coretest gives the solver's tests random core problems and an exhaustive oracle.
package coretest

import (
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// Random returns a feasible problem of 2 to maxVertices vertices. Seeds cover ties, zero costs,
// zero lengths, parallel and one-way arcs, and limits that are absent, loose or binding.
// Even seeds give undirected problems.
func Random(seed uint64, maxVertices int) *core.Problem {
	random := rand.New(rand.NewPCG(seed, 7))
	for {
		n := 2 + max(random.IntN(maxVertices-1), random.IntN(maxVertices-1))
		leastCost, costs := random.Int64N(2), []int64{2, 4, 11, 100}[random.IntN(4)]
		leastLength, lengths := random.Int64N(2), []int64{1, 1, 3, 20}[random.IntN(4)]
		oneWay := seed%2 == 1 && random.IntN(2) == 0
		var arcs []core.Arc
		for range n + random.IntN(1+n*(1+random.IntN(2))) {
			a := core.Arc{
				Tail: random.Int32N(int32(n)), Head: random.Int32N(int32(n)),
				Cost: leastCost + random.Int64N(costs), Length: leastLength + random.Int64N(lengths),
			}
			if a.Tail == a.Head {
				continue
			}
			if arcs = append(arcs, a); !oneWay || random.IntN(2) == 0 {
				a.Tail, a.Head = a.Head, a.Tail
				arcs = append(arcs, a)
			}
		}
		required, share := make([]bool, n), 1+random.IntN(4)
		for v := range required {
			required[v] = random.IntN(4) < share
		}
		p, _ := core.New(random.Int32N(int32(n)), required, nil, arcs)
		if p.ShortestTree(nil) == nil {
			continue
		}
		if seed%2 == 1 && (!oneWay || random.IntN(3) > 0) {
			p.Limit = limits(p, random, lengths)
		}
		if p.ShortestTree(nil) != nil {
			return p
		}
	}
}

// limits returns one limit for all that is near the least that works, and a few tighter ones.
func limits(p *core.Problem, random *rand.Rand, step int64) []int64 {
	earliest, _ := p.Earliest(nil)
	var farthest int64
	for _, t := range p.Terminals {
		farthest = max(farthest, earliest[t])
	}
	limit := slices.Repeat([]int64{farthest + random.Int64N(3)*random.Int64N(2*step)}, p.Vertices())
	for range random.IntN(2) * random.IntN(p.Vertices()) {
		v := random.IntN(p.Vertices())
		limit[v] = min(earliest[v]+random.Int64N(2*step), core.Infinite)
	}
	return limit
}

// Optimum returns the least cost of a tree, or Infinite, for up to about 10 terminals. It shares
// nothing with the solver: for each set of terminals and each vertex, it lists every subtree that no
// other beats in both its cost and the distance from the root at which it can still hang.
func Optimum(p *core.Problem) int64 {
	type subtree struct{ cost, latest int64 }
	if len(p.Terminals) == 0 {
		return 0
	}
	fronts := make([][][]subtree, 1<<len(p.Terminals))
	add := func(set int, v core.Vertex, s subtree) bool {
		s.latest = min(s.latest, p.LimitOf(v))
		front := fronts[set][v]
		if s.latest < 0 || slices.ContainsFunc(front, func(o subtree) bool { return o.cost <= s.cost && o.latest >= s.latest }) {
			return false
		}
		fronts[set][v] = append(slices.DeleteFunc(slices.Clone(front), func(o subtree) bool { return o.cost >= s.cost && o.latest <= s.latest }), s)
		return true
	}
	for set := 1; set < len(fronts); set++ {
		fronts[set] = make([][]subtree, p.Vertices())
		for i, t := range p.Terminals {
			if set == 1<<i {
				add(set, t, subtree{latest: core.Infinite})
			}
		}
		for part := (set - 1) & set; part > set/2; part = (part - 1) & set {
			for v := range core.Vertex(p.Vertices()) {
				for _, a := range fronts[part][v] {
					for _, b := range fronts[set^part][v] {
						add(set, v, subtree{a.cost + b.cost, min(a.latest, b.latest)})
					}
				}
			}
		}
		for grew := true; grew; {
			grew = false
			for _, a := range p.Arcs {
				for _, s := range fronts[set][a.Head] {
					if p.Limit != nil {
						s.latest -= a.Length
					}
					grew = add(set, a.Tail, subtree{s.cost + a.Cost, s.latest}) || grew
				}
			}
		}
	}
	best := core.Infinite
	for _, s := range fronts[len(fronts)-1][p.Root] {
		best = min(best, s.cost)
	}
	return best
}
