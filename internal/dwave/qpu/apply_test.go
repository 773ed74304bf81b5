package qpu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/steiner-operator/steiner/internal/dwave/embed"
	"github.com/steiner-operator/steiner/internal/dwave/emulator"
	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/dwave/topology"
	"github.com/steiner-operator/steiner/internal/qubo"
)

func randomModel(t *testing.T, random *rand.Rand, variables int) *qubo.Model {
	t.Helper()
	b := qubo.NewBuilder(variables, 1)
	for i := range variables {
		for j := i; j < variables; j++ {
			b.Add(i, j, random.Int64N(41)-20)
		}
	}
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// With whole chains, the embedded energy must be the model's, scaled and shifted.
func TestEmbeddingKeepsEnergiesAndFitsTheRanges(t *testing.T) {
	for seed, name := range []string{"chimera:4", "pegasus:3", "zephyr:2"} {
		shape, _ := topology.Parse(name)
		service, err := emulator.New(emulator.Options{Topology: shape})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(service.Close)
		solver, random := service.Solver(), rand.New(rand.NewPCG(uint64(seed), 0))
		model := randomModel(t, random, 10)
		chains, err := embed.Find(t.Context(), embed.SourceOf(model), solver.Graph(), embed.Options{})
		if err != nil {
			t.Fatal(err)
		}
		spins, g := toSpins(model), newGauge(Request{Model: model, Options: Options{Gauges: 2}}, 1)
		ising := apply(spins, g, chains, spins.chainStrengths(0), solver)
		if divisor := solver.Scale(ising); math.Abs(divisor-1) > 1e-9 || !slices.Contains(g, true) {
			t.Errorf("%s: the problem would be divided by %g, under the gauge %v", name, divisor, g)
		}

		embedded := func(sample []bool) (energy float64) {
			spin := map[int]float64{}
			for v, chain := range chains {
				for _, q := range chain {
					spin[q] = map[bool]float64{true: 1, false: -1}[sample[v] != g[v]]
					energy += ising.H[q] * spin[q]
				}
			}
			for coupler, j := range ising.J {
				energy += j * spin[coupler[0]] * spin[coupler[1]]
			}
			return energy
		}
		sample := make([]bool, model.Variables())
		zero, slope := embedded(sample), 0.0
		for range 50 {
			sample[random.IntN(len(sample))] = random.IntN(3) > 0
			energy := float64(model.Energy(sample))
			if slope == 0 && energy != 0 {
				slope = (embedded(sample) - zero) / energy
			}
			if got := embedded(sample) - zero; slope < 0 || math.Abs(got-slope*energy) > 1e-9 {
				t.Fatalf("%s: the energy %g became %g, at a slope of %g", name, energy, got, slope)
			}
		}
	}
}

func TestChainStrengthIsNeverZero(t *testing.T) {
	model := &qubo.Model{Linear: []int64{0, 0, 0, -6, 0}, Couplers: []qubo.Coupler{{I: 0, J: 1, Value: 12}, {I: 0, J: 2, Value: -16}}}
	if got, want := toSpins(model).chainStrengths(0), []float64{5, 3, 4, 3, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBrokenChainsVote(t *testing.T) {
	answer := &sapi.Answer{Qubits: []int{9, 8, 7, 6, 5, 4, 3, 2}}
	r, _ := newReader(answer, gauge{false, false, false, true}, embed.Chains{{9, 8, 7}, {6, 5}, {3, 4}, {2}})
	sample, broken := r.read([]bool{false, true, true, true, false, true, false, true})
	if want := []bool{true, true, false, false}; !slices.Equal(sample, want) || broken != 3 {
		t.Errorf("got %v with %d broken, want %v with 3", sample, broken, want)
	}
	if _, complete := newReader(answer, gauge{false}, embed.Chains{{1}}); complete {
		t.Error("an answer without a chain's qubit was accepted")
	}
}

// A journal's answers can only be decoded under the gauge that they were sent with.
func TestGaugesAreThoseOfTheFirstRelease(t *testing.T) {
	r := Request{Options: Options{Gauges: 2}, Seed: 7, Model: randomModel(t, rand.New(rand.NewPCG(1, 1)), 32)}
	var got uint32
	for v, reversed := range newGauge(r, 1) {
		if reversed {
			got |= 1 << v
		}
	}
	if want := uint32(0x13212e75); got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}
