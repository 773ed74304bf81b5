package anneal

import (
	"math/rand/v2"
	"testing"

	"github.com/steiner-operator/steiner/internal/qubo"
)

func build(tb testing.TB, variables, scale int, fill func(b *qubo.Builder)) *qubo.Model {
	tb.Helper()
	b := qubo.NewBuilder(variables, scale)
	fill(b)
	m, err := b.Model()
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func addClique(b *qubo.Builder, members []int, weight int64) {
	for k, i := range members {
		for _, j := range members[:k] {
			b.Add(i, j, weight)
		}
	}
}

func addBiclique(b *qubo.Builder, left, right []int, weight int64) {
	for _, i := range left {
		for _, j := range right {
			b.Add(i, j, weight)
		}
	}
}

func span(from, to, stride int) []int {
	var members []int
	for i := from; i < to; i += stride {
		members = append(members, i)
	}
	return members
}

// randomModel overlays cliques, bicliques and loose couplers of up to size.
func randomModel(tb testing.TB, seed uint64, variables int, size int64) *qubo.Model {
	tb.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	value := func() int64 { return random.Int64N(2*size+1) - size }
	return build(tb, variables, 0, func(b *qubo.Builder) {
		for i := range variables {
			b.Add(i, i, value())
			if random.IntN(2) == 0 {
				b.Add(i, random.IntN(variables), value())
			}
		}
		for range random.IntN(5) {
			members := random.Perm(variables)[:random.IntN(min(variables, 12)+1)]
			if cut := random.IntN(len(members) + 1); random.IntN(2) == 0 {
				addBiclique(b, members[:cut], members[cut:], value())
			} else {
				addClique(b, members, value())
			}
		}
	})
}

// sparseModel has six neighbours a variable and random couplers, like a QPU.
func sparseModel(tb testing.TB, variables int, size int64) *qubo.Model {
	tb.Helper()
	random := rand.New(rand.NewPCG(1, 0))
	return build(tb, variables, 0, func(b *qubo.Builder) {
		for i := range variables {
			for _, distance := range []int{1, 8, 128} {
				j, coupling := (i+distance)%variables, random.Int64N(2*size+1)-size
				b.Add(i, j, 2*coupling)
				b.Add(i, i, -coupling)
				b.Add(j, j, -coupling)
			}
		}
	})
}

func stateOf(sample []bool) (state int) {
	for i, set := range sample {
		state |= int(bit(set)) << i
	}
	return state
}

// spectrum returns the energy of every state, indexed as by stateOf.
func spectrum(m *qubo.Model) []int64 {
	energies := make([]int64, 1<<m.Variables())
	sample := make([]bool, m.Variables())
	for state := range energies {
		for i := range sample {
			sample[i] = state>>i&1 != 0
		}
		energies[state] = m.Energy(sample)
	}
	return energies
}
