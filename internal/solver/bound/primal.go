package bound

import (
	"context"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/treesearch"
)

// guided returns a tree that follows the flow where it can, annealed among the arcs that have
// flow or next to no reduced cost. best is a tree whose edges may be used too.
func (s *subproblem) guided(ctx context.Context, in *graph.Instance, best graph.Tree, random *rand.Rand, sweeps int) graph.Tree {
	var edges []graph.Edge
	flow := map[[2]graph.Vertex]float64{}
	for i, a := range s.graph.Arcs {
		if s.flow[i] > trace || s.reduced[i] <= 0.01*s.weight {
			u, v := s.graph.Nodes[a.Tail].Vertex, s.graph.Nodes[a.Head].Vertex
			ends := [2]graph.Vertex{min(u, v), max(u, v)}
			if _, known := flow[ends]; !known {
				edges = append(edges, graph.Edge{U: ends[0], V: ends[1], Cost: a.Cost})
			}
			flow[ends] += s.flow[i]
		}
	}
	plain := treesearch.Union(in, edges, best)

	var discounted []graph.Edge
	// Discounts need fractions of a grain, as far as sums stay in range.
	fine := float64(min(1000, limits.MaxTotalCost/(best.Cost()+1)+1))
	for u, neighbours := range plain {
		for _, next := range neighbours {
			if e := (graph.Edge{U: graph.Vertex(u), V: next.To}); e.U < e.V {
				e.Cost = int64(fine * float64(min(next.Cost, best.Cost())) * max(1-flow[[2]graph.Vertex{e.U, e.V}], 0))
				discounted = append(discounted, e)
			}
		}
	}
	start := treesearch.NewSearcher(in, graph.NewAdjacency(in.Vertices(), discounted), random).Construct(ctx)
	s.work += int64(300*len(edges) + 1000*(sweeps+2)*len(start))
	return treesearch.NewSearcher(in, plain, random).Anneal(ctx, start, treesearch.Schedule{Sweeps: sweeps, Heat: 0.4})
}
