package anneal

import (
	"maps"
	"testing"

	"github.com/steiner-operator/steiner/internal/qubo"
)

func TestBlocksAndLooseCouplersAddUpToTheModel(t *testing.T) {
	for seed := range uint64(500) {
		m := randomModel(t, seed, 2+int(seed%25), 1+int64(seed%4))
		got, want := map[[2]int32]int64{}, map[[2]int32]int64{}
		for _, c := range m.Couplers {
			want[[2]int32{c.I, c.J}], want[[2]int32{c.J, c.I}] = c.Value, c.Value
		}
		loose := newCouplerGraph(m, 1)
		for _, b := range extractBlocks(t.Context(), loose) {
			for k, i := range b.left {
				others := b.right
				if others == nil {
					others = b.left[:k]
				}
				for _, j := range others {
					got[[2]int32{i, j}] += b.weight
					got[[2]int32{j, i}] += b.weight
				}
			}
		}
		for i, edges := range loose {
			for _, e := range edges {
				got[[2]int32{int32(i), e.to}] += e.weight
			}
		}
		maps.DeleteFunc(got, func(_ [2]int32, weight int64) bool { return weight == 0 })
		if !maps.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestPenaltyTermsBecomeRunningSums(t *testing.T) {
	const side, variables = 10, 100
	for name, c := range map[string]struct {
		fill         func(b *qubo.Builder)
		rows, pushes int
	}{
		"one-hot":  {func(b *qubo.Builder) { addClique(b, span(0, variables, 1), 7) }, 1, variables},
		"biclique": {func(b *qubo.Builder) { addBiclique(b, span(0, variables, 2), span(1, variables, 2), 7) }, 2, variables},
		"star":     {func(b *qubo.Builder) { addBiclique(b, []int{0}, span(1, variables, 1), 7) }, 2, variables},
		"permutation": {func(b *qubo.Builder) {
			for k := range side {
				addClique(b, span(k*side, (k+1)*side, 1), 7)
				addClique(b, span(k, variables, side), 7)
			}
		}, 2 * side, 2 * variables},
		"clique with gaps": {func(b *qubo.Builder) {
			addClique(b, span(0, variables, 1), 7)
			for k := range side {
				addClique(b, span(k*side, (k+1)*side, 1), -7)
			}
		}, 1 + side, 2 * variables},
	} {
		if p := compile(t.Context(), build(t, variables, 0, c.fill)); p.rows != c.rows || len(p.targets) != c.pushes {
			t.Errorf("%s: %d rows and %d pushes, want %d and %d", name, p.rows, len(p.targets), c.rows, c.pushes)
		}
	}
}
