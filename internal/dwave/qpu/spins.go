package qpu

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/qubo"
)

// spinModel is a QUBO under x = (1 + s) / 2, in real units and less its constant.
type spinModel struct {
	fields    []float64
	couplings []coupling
	// unit is the least step of the QUBO's energy.
	unit float64
}

type coupling struct {
	i, j  int32
	value float64
}

func toSpins(m *qubo.Model) spinModel {
	unit := math.Pow10(-m.Scale)
	s := spinModel{unit: unit, fields: make([]float64, m.Variables()), couplings: make([]coupling, len(m.Couplers))}
	for i, linear := range m.Linear {
		s.fields[i] = float64(linear) * unit / 2
	}
	for k, c := range m.Couplers {
		value := float64(c.Value) * unit / 4
		s.couplings[k] = coupling{i: c.I, j: c.J, value: value}
		s.fields[c.I] += value
		s.fields[c.J] += value
	}
	return s
}

// chainStrengths returns the coupling within each variable's chain: the chosen one, or by default
// the pull of that variable's couplings if their signs were random. Ocean gives all chains the
// mean pull, which freezes lightly coupled chains early and lets heavily coupled ones break.
func (s spinModel) chainStrengths(chosen float64) []float64 {
	if chosen > 0 {
		return slices.Repeat([]float64{chosen}, len(s.fields))
	}
	strengths := make([]float64, len(s.fields))
	for _, c := range s.couplings {
		strengths[c.i], strengths[c.j] = math.Hypot(strengths[c.i], c.value), math.Hypot(strengths[c.j], c.value)
	}
	// Nothing pulls at an uncoupled variable's chain, but it still must not come apart.
	for v, strength := range strengths {
		strengths[v] = cmp.Or(strength, math.Abs(s.fields[v]), s.unit)
	}
	return strengths
}

// gauge says which variables are sent with their spins reversed, which averages out a QPU's own
// biases. Whole chains are reversed, so chain couplers keep the solver's wider negative range.
type gauge []bool

// newGauge reverses nothing if the request asks for no gauges. A journal holds only the number,
// so every release must draw the same gauge from it.
func newGauge(r Request, number int) gauge {
	g := make(gauge, r.Model.Variables())
	if r.Gauges > 0 {
		random := rand.New(rand.NewPCG(r.Seed, uint64(number)))
		for v := range g {
			g[v] = random.IntN(2) == 1
		}
	}
	return g
}

func (g gauge) sign(v int32) float64 {
	if g[v] {
		return -1
	}
	return 1
}
