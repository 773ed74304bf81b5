package deadline

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

// Ascent raises a Dual until every terminal is reached for free.
type Ascent struct {
	*Dual
	random   *rand.Rand
	yielding bool
	// A set grows until it exceeds the next smallest by one part in patience, and is then found anew.
	patience int64
	// waiting holds the active terminals by the size of their sets. rank orders them by urgency,
	// and is zero for a vertex that is not active.
	waiting minheap.Heap
	rank    []int32

	// labels has each member's deadlines as they rose, with the amount raised until then.
	labels  [][]label
	members []core.Vertex
	// offers are deadlines that vertices can have at a price. dear holds them by price, and free
	// those at the present price, latest first.
	offers     []offer
	dear, free minheap.Heap
	scratch    []step
	// dearest is the most that the present set may raise, and allowance that for each terminal's next.
	// Dearer offers are not made, which in a dense graph is nearly all.
	dearest   int64
	allowance []int64
}

type label struct{ deadline, price int64 }

type offer struct {
	deadline int64
	vertex   core.Vertex
}

// NewAscent does no work yet. With yielding, a terminal whose set meets a more urgent one lets that
// lead the way for both. Among many layers that saves most of the work for little loss.
func NewAscent(d *Dual, random *rand.Rand, yielding bool) *Ascent {
	// On a large graph, an ascent that ends is worth more than a finer one that does not.
	const manyArcs = 200_000
	patience := int64(4)
	if len(d.steps) > manyArcs {
		patience = 1
	}
	return &Ascent{patience: patience, Dual: d, random: random, yielding: yielding, allowance: slices.Repeat([]int64{core.Infinite}, len(d.volume)), rank: make([]int32, len(d.volume)), labels: make([][]label, len(d.volume))}
}

// Step does about that much work and returns how much, or zero if the ascent is over.
func (a *Ascent) Step(ctx context.Context, work int64) int64 {
	for a.work = 0; a.work < work && a.value < core.Infinite && ctx.Err() == nil; {
		if a.waiting.Len() == 0 && !a.activate() {
			return 0
		}
		// The terminal with the smallest set goes next, which spends the fewest reduced costs.
		t, size := a.waiting.Pop()
		most := core.Infinite
		if a.waiting.Len() > 0 {
			most = max(size, a.waiting.Least())
			most += most / a.patience
		}
		if size = a.grow(t, most); size > 0 {
			a.waiting.Push(t, size)
		} else {
			a.rank[t] = 0
		}
	}
	return a.work
}

// activate ranks the terminals that are still to be reached by how little room they have.
func (a *Ascent) activate() bool {
	terminals := a.unreached()
	a.random.Shuffle(len(terminals), func(i, j int) { terminals[i], terminals[j] = terminals[j], terminals[i] })
	slack := func(t core.Vertex) int64 { return a.problem.Limit[t] - a.earliest[t] }
	slices.SortStableFunc(terminals, func(s, t core.Vertex) int { return cmp.Compare(slack(s), slack(t)) })
	for i, t := range terminals {
		a.rank[t] = int32(i + 1)
		if !a.yielding {
			a.rank[t] = 1
		}
		a.waiting.Push(t, a.volume[t])
	}
	return len(terminals) > 0
}

// grow raises t's cuts until its set outgrows most, and returns the set's size. It returns zero
// if the set reaches the root, or a terminal that it yields to.
func (a *Ascent) grow(t core.Vertex, most int64) (size int64) {
	a.offers = append(a.offers[:0], offer{a.problem.Limit[t], t})
	a.dear.Clear()
	a.free.Clear()
	a.free.Push(0, 0)
	a.dearest = a.allowance[t]
	var price int64
	for {
		if a.free.Len() == 0 {
			if size > most {
				break
			}
			if price = a.nextPrice(); a.free.Len() == 0 {
				break
			}
		}
		at, _ := a.free.Pop()
		o := a.offers[at]
		before := a.deadline(o.vertex)
		if o.deadline <= before {
			continue
		}
		if rank := a.rank[o.vertex]; o.vertex == a.problem.Root || rank > 0 && rank < a.rank[t] {
			size = 0
			break
		}
		if before < 0 {
			a.members, size = append(a.members, o.vertex), size+a.volume[o.vertex]+1
		}
		a.label(o.vertex, label{o.deadline, price})
		a.scan(o.vertex, before, o.deadline, price)
	}
	if a.charge(price); price > 0 {
		a.allowance[t] = min(2*price, core.Infinite)
	}
	return size
}

// nextPrice makes the cheapest offers free that are still of use, and returns their price.
func (a *Ascent) nextPrice() (price int64) {
	for a.dear.Len() > 0 && (a.free.Len() == 0 || a.dear.Least() == price) {
		var at int32
		if at, price = a.dear.Pop(); a.offers[at].deadline > a.deadline(a.offers[at].vertex) {
			a.free.Push(at, -a.offers[at].deadline)
		}
		a.work += 50
	}
	if a.free.Len() == 0 {
		return a.dearest
	}
	return price
}

func (a *Ascent) deadline(v core.Vertex) int64 {
	if labels := a.labels[v]; len(labels) > 0 {
		return labels[len(labels)-1].deadline
	}
	return -1
}

func (a *Ascent) label(v core.Vertex, l label) {
	if last := len(a.labels[v]) - 1; last >= 0 && a.labels[v][last].price == l.price {
		a.labels[v][last] = l
	} else {
		a.labels[v] = append(a.labels[v], l)
	}
}

// scan makes offers to the tails of the arcs into v, whose deadline has risen.
func (a *Ascent) scan(v core.Vertex, before, deadline, price int64) {
	for i, end := a.problem.In(v); i < end; i++ {
		if a.work++; a.floor[i] > a.dearest-price {
			continue
		}
		arc, steps := &a.problem.Arcs[i], a.steps[i]
		// Departures after known and up to latest are new.
		known, latest := max(before-arc.Length, a.deadline(arc.Tail), a.earliest[arc.Tail]-1), deadline-arc.Length
		least := a.dearest - price + 1
		for j := len(steps) - 1; j >= 0 && least > 0 && min(steps[j].last, latest) > known; j-- {
			if a.work += 2; j > 0 && steps[j-1].last >= latest || steps[j].reduced >= least {
				continue
			}
			o := offer{min(steps[j].last, latest), arc.Tail}
			if least = steps[j].reduced; least == 0 {
				a.free.Push(int32(len(a.offers)), -o.deadline)
			} else {
				a.dear.Push(int32(len(a.offers)), price+least)
			}
			a.offers = append(a.offers, o)
			a.work += 20
		}
		a.work += 10
	}
}

// charge moves what the set has raised from the arcs into it to the value, and empties the set.
func (a *Ascent) charge(total int64) {
	a.value = min(a.value+total, core.Infinite)
	for _, v := range a.members {
		for i, end := a.problem.In(v); i < end && a.labels[v][0].price < total && total < core.Infinite; i++ {
			if len(a.steps[i]) > 0 {
				a.chargeArc(i, total)
			}
		}
	}
	for _, v := range a.members {
		a.labels[v] = a.labels[v][:0]
	}
	a.members = a.members[:0]
}

// chargeArc takes from an arc, at each distance, what was raised between its head's joining the set and its tail's.
func (a *Ascent) chargeArc(i int32, total int64) {
	arc := &a.problem.Arcs[i]
	heads, tails, steps := a.labels[arc.Head], a.labels[arc.Tail], a.steps[i]
	if a.work += 6; len(tails) > 0 && tails[0].price <= heads[0].price && tails[0].deadline+arc.Length >= heads[len(heads)-1].deadline {
		return
	}
	merged := a.scratch[:0]
	for from := a.earliest[arc.Tail]; len(steps) > 0; {
		for len(heads) > 0 && heads[0].deadline-arc.Length < from {
			heads = heads[1:]
		}
		for len(tails) > 0 && tails[0].deadline < from {
			tails = tails[1:]
		}
		s, head, tail := steps[0], total, total
		if len(heads) > 0 {
			s.last, head = min(s.last, heads[0].deadline-arc.Length), heads[0].price
		}
		if len(tails) > 0 {
			s.last, tail = min(s.last, tails[0].deadline), tails[0].price
		}
		if s.reduced -= max(tail-head, 0); len(merged) > 0 && merged[len(merged)-1].reduced == s.reduced {
			merged[len(merged)-1].last = s.last
		} else {
			merged = append(merged, s)
		}
		a.floor[i] = min(a.floor[i], s.reduced)
		if from = s.last + 1; s.last == steps[0].last {
			steps = steps[1:]
		}
		a.work += 8
	}
	a.steps[i], a.scratch = append(a.steps[i][:0], merged...), merged
}
