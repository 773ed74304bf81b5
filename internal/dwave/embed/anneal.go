package embed

import (
	"context"
	"math"
	"math/rand/v2"
)

// The schedule. Temperatures and prices are in the scale of unit.
const (
	hot, cold = 0.8 * unit, 0.2 * unit
	// The price of sharing a qubit rises from the first value to the last, and then to the
	// utmost if chains still overlap.
	firstCrowding, lastCrowding, utmostCrowding = 0.7 * unit, 3 * unit, 16 * unit
	placingCrowding                             = 4 * unit
	// After a sweep, each user of a shared qubit adds tollRise times the price of sharing to
	// its toll, and every toll loses the share tollDecay.
	tollRise, tollDecay = 0.15, 0.03
	// meanStrain is the strain of the last qubit in a chain of mean length.
	meanStrain = 0.3 * unit
	// polishShare is the share of further sweeps in which sharing is prohibitive.
	polishShare = 0.1
)

// annealer is one try. It lowers the temperature and raises the price of sharing a qubit,
// and keeps the best draft without overlaps that it passes.
type annealer struct {
	*mover
	// toll is the part of a qubit's price that remembers how often it was shared. Tolls push
	// chains apart where they crowd, as history costs do in PathFinder routing.
	toll   []float64
	tolled []int32

	best      Chains
	bestScore score
	// fewest is the least number of overlaps at the end of a sweep.
	fewest int
}

func newAnnealer(p *problem, random *rand.Rand) *annealer {
	return &annealer{
		mover: newMover(p, random), toll: make([]float64, p.target.size()),
		bestScore: score{longest: math.MaxInt}, fewest: math.MaxInt,
	}
}

// place gives every variable a chain and every edge a link, unless ctx ends first.
func (a *annealer) place(ctx context.Context) bool {
	a.setCrowding(placingCrowding)
	seen, free := make([]bool, a.source.size()), 0
	for _, i := range a.random.Perm(len(a.coupled)) {
		if seen[a.coupled[i]] {
			continue
		}
		for _, v := range a.source.walk(a.coupled[i], seen) {
			if ctx.Err() != nil {
				return false
			}
			for free < len(a.region)-1 && a.users[a.region[free]] > 0 {
				free++
			}
			a.connect(v, a.region[free])
		}
	}
	a.record()
	return true
}

// run anneals from a point of the schedule, where 0 is its start and 1 its end.
func (a *annealer) run(ctx context.Context, entry float64, sweeps int) {
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		t := entry + (1-entry)*float64(i)/float64(sweeps)
		a.setCrowding(int32(geometric(firstCrowding, lastCrowding, t)))
		a.sweep(ctx, geometric(hot, cold, t))
		a.chargeTolls(tollRise, tollDecay)
		if 2*i > sweeps && a.best == nil && a.fewest > 2*a.hopeless() {
			return
		}
	}
	for i := 0; i < sweeps && a.best == nil && ctx.Err() == nil; i++ {
		a.setCrowding(int32(geometric(lastCrowding, utmostCrowding, float64(i)/float64(sweeps))))
		a.sweep(ctx, cold)
		a.untangle(ctx)
	}
	for i := 0; i < int(polishShare*float64(sweeps)) && a.best != nil && ctx.Err() == nil; i++ {
		a.setCrowding(maxStep)
		a.sweep(ctx, cold)
		a.chargeTolls(0, 0.5)
	}
}

// geometric returns the point t, from 0 to 1, of a geometric progression.
func geometric(first, last, t float64) float64 { return first * math.Pow(last/first, t) }

// sweep tries moves on every chain, in proportion to its length.
func (a *annealer) sweep(ctx context.Context, temperature float64) {
	mean := float64(a.qubits) / float64(len(a.coupled))
	a.strain = strain{slope: meanStrain / mean}
	a.strain.guess = a.strain.of(int(mean / 2))
	if a.best != nil {
		a.strain.goal, a.strain.excess = int32(a.bestScore.longest-1), unit
	}
	for _, v := range a.coupled {
		for range 1 + len(a.chains[v])/2 {
			a.attempt(v, temperature)
		}
		if ctx.Err() != nil {
			return
		}
	}
	a.fewest = min(a.fewest, a.overlaps)
}

// attempt makes one move by the Metropolis rule. Drawing the allowed rise first lets it bound the routing.
func (a *annealer) attempt(v int32, temperature float64) {
	if a.move(v, int64(temperature*a.random.ExpFloat64())) {
		a.record()
	}
}

// untangle spends about two sweeps' moves on the chains that overlap, and charges tolls after each
// pass over them. When those chains are few, the tolls rise far faster than by sweeping.
func (a *annealer) untangle(ctx context.Context) {
	for moves := a.qubits; moves > 0 && a.overlaps > 0 && ctx.Err() == nil; {
		for _, v := range a.coupled {
			for i := 0; i < 2*len(a.chains[v]) && a.shares(v) && ctx.Err() == nil; i++ {
				a.attempt(v, cold)
				moves--
			}
		}
		a.fewest = min(a.fewest, a.overlaps)
		a.chargeTolls(tollRise, tollDecay)
	}
}

// chargeTolls lets all tolls fade, and raises those of shared qubits.
func (a *annealer) chargeTolls(rise, decay float64) {
	tolled := a.tolled[:0]
	for _, q := range a.tolled {
		if a.setToll(q, a.toll[q]*(1-decay)); a.toll[q] > 0 {
			tolled = append(tolled, q)
		}
	}
	a.tolled = tolled
	for _, chain := range a.chains {
		for _, id := range chain {
			if q := a.nodes[id].qubit; a.users[q] > 1 {
				fresh := a.toll[q] == 0
				if a.setToll(q, a.toll[q]+rise*float64(a.crowding)); fresh && a.toll[q] > 0 {
					a.tolled = append(a.tolled, q)
				}
			}
		}
	}
}

func (a *annealer) setToll(q int32, toll float64) {
	const negligible = 0.01
	if toll < negligible {
		toll = 0
	}
	a.price[q] += int32(toll) - int32(a.toll[q])
	a.toll[q] = toll
}

// record keeps the draft if it is the best embedding so far.
func (a *annealer) record() {
	if a.overlaps > 0 {
		return
	}
	if s := a.score(); s.better(a.bestScore) {
		a.best, a.bestScore = a.export(a.best), s
	}
}
