package subsets

import (
	"math"
	"math/bits"
	"slices"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// The most potentials for which sharing, which keeps four more of each, is used, and the most rounds in
// an anneal.
const mostShared, mostRounds = 7 << 20, 500

// Distances are carried on by momentum sixteenths, and heat starts at the median cost over coolness.
const momentum, coolness = 6, 20

// sharing divides each copy's cost among the terminals so that their shortest paths add up to as
// much as it can, which is the dual of the flow relaxation. A terminal's claim on a copy is how
// much its best path through that would save if the copy were free, and the cost goes to level
// the highest claims. On layers without a cycle one sweep does so for every copy in turn, with
// distances that are up to date on both sides. Dual ascent falls far short of this under a limit.
//
// Such sweeps would stall where paths tie. So a minimum of distances that are close is taken a
// little lower than either, by less and less in the course of an anneal, and distances are carried
// on in the direction that they last moved. All of that only steers: the heights are at most the
// distances under whatever shares result, and the shares of a copy never exceed its cost.
type sharing struct {
	*potentials
	// order has the nodes so that every arc leads forwards. All else is numbered by place in it.
	order, place []int32
	// serves has the terminals that each node leads to.
	serves []uint64
	// sides are the sweep from the root and that from the terminals.
	sides [2]side
	// total is each terminal's distance from the root under the present shares.
	total [64]int32
	// sweeps counts those that are finished, and done the nodes of the current one.
	sweeps, done int
	// front has the nodes that the sweep has reached and not left. All paths cross it, so it gives
	// total anew whenever the sweep has come to refresh.
	front   []int32
	reached []bool
	refresh int
	// rounds is how many pairs of sweeps are left. heat is how close two distances must be for their
	// minimum to be lowered, and cooling how much it falls in a round, in 65,536ths.
	rounds        int
	heat, cooling int64
	annealed      bool

	users  [64]user
	claims [64]int64
}

type side struct {
	first []int32
	hops  []hop
	// distance has a row for each node: each terminal's distance from where the sweep starts.
	// Once the sweep ends that is carried on, and found keeps what it was.
	distance, found []int32
}

// hop is a copy of an arc, or the free step between two nodes of a vertex.
type hop struct{ near, far, cost int32 }

func newSide(nodes, terminals int, hops []hop) side {
	x := side{first: make([]int32, 1, nodes+1), hops: make([]hop, 0, len(hops)), distance: make([]int32, nodes*terminals)}
	index := core.NewIndex(nodes, len(hops), func(i int) int32 { return hops[i].near })
	for node := range int32(nodes) {
		for _, i := range index.Of(node) {
			x.hops = append(x.hops, hops[i])
		}
		x.first = append(x.first, int32(len(x.hops)))
	}
	return x
}

func (x *side) of(node int32) []hop { return x.hops[x.first[node]:x.first[node+1]] }

// newSharing returns nil if the layers have a cycle.
func newSharing(d *potentials) *sharing {
	n, k := d.nodes(), len(d.Terminals)
	hops := make([]hop, 0, len(d.copies)+n)
	for v := range core.Vertex(d.Vertices()) {
		for node := d.first[v]; node <= d.last(v); node++ {
			for _, c := range d.copies[d.firstCopy[node]:d.firstCopy[node+1]] {
				hops = append(hops, hop{near: c.tail, far: node, cost: d.cost(c.arc)})
			}
			if node > d.first[v] {
				hops = append(hops, hop{near: node - 1, far: node})
			}
		}
	}
	s := &sharing{potentials: d, order: forwards(n, hops), place: make([]int32, n), serves: make([]uint64, n), reached: make([]bool, n)}
	if len(s.order) < n {
		return nil
	}
	for place, node := range s.order {
		s.place[node] = int32(place)
	}
	for i, h := range hops {
		hops[i].near, hops[i].far = s.place[h.near], s.place[h.far]
	}
	s.sides[0] = newSide(n, k, hops)
	for i, h := range hops {
		hops[i].near, hops[i].far = h.far, h.near
	}
	s.sides[1] = newSide(n, k, hops)
	for t, v := range d.Terminals {
		s.serves[s.place[d.last(v)]] = 1 << t
	}
	for _, h := range slices.Backward(s.sides[0].hops) {
		s.serves[h.near] |= s.serves[h.far]
	}
	return s
}

// polish plans so many rounds without heat, from the present heights. That gains quickly where it
// gains at all, but those of an ascent may tie so much that it does not.
func (s *sharing) polish(rounds int) {
	for place, node := range s.order {
		copy(s.sides[1].distance[place*len(s.Terminals):], s.row(node))
	}
	copy(s.total[:], s.row(s.first[s.Root]))
	s.rounds, s.cooling, s.sweeps = rounds, 0, 2
}

// anneal plans so many rounds with heat. The first anneal starts from nothing.
func (s *sharing) anneal(rounds int) {
	if !s.annealed {
		clear(s.sides[0].distance)
		s.sides[0].found, s.sides[1].found = s.sides[0].found[:0], s.sides[1].found[:0]
		s.total, s.sweeps, s.annealed = [64]int32{}, 1, true
	}
	costs := make([]int32, len(s.Arcs))
	for a := range costs {
		costs[a] = s.cost(int32(a))
	}
	slices.Sort(costs)
	s.rounds, s.cooling = rounds, int64(costs[len(costs)/2])<<16/int64(coolness*rounds)
}

// roundWork returns about the work of a round of sharing.
func (d *potentials) roundWork() int64 { return int64(len(d.copies) * (60 + 10*len(d.Terminals))) }

// forwards lists the nodes that no cycle leads to, each after all that have a hop to it.
func forwards(nodes int, hops []hop) (order []int32) {
	out, missing := newSide(nodes, 0, hops), make([]int32, nodes)
	for _, h := range hops {
		missing[h.far]++
	}
	for node, count := range missing {
		if count == 0 {
			order = append(order, int32(node))
		}
	}
	for i := 0; i < len(order); i++ {
		for _, h := range out.of(order[i]) {
			if missing[h.far]--; missing[h.far] == 0 {
				order = append(order, h.far)
			}
		}
	}
	return order
}

// advance sweeps some nodes. It reports true when a sweep from the terminals has ended.
func (s *sharing) advance() (work int64, ended bool) {
	if s.done == 0 {
		work = s.begin()
	}
	for most := work + stepWork/8; s.done < len(s.order) && work < most; s.done++ {
		if s.done >= s.refresh && s.sweeps > 1 {
			work += s.recount()
		}
		if s.sweeps%2 == 0 {
			work += s.visit(int32(s.done))
		} else {
			work += s.visit(int32(len(s.order) - 1 - s.done))
		}
	}
	if s.done < len(s.order) {
		return work, false
	}
	work += s.sides[s.sweeps%2].carry()
	for t, v := range s.Terminals {
		if s.sweeps%2 == 1 {
			v = s.Root
		}
		s.total[t] = s.sides[s.sweeps%2].distance[int(s.place[s.last(v)])*len(s.Terminals)+t]
	}
	s.rounds -= s.sweeps % 2
	s.sweeps, s.done = s.sweeps+1, 0
	return work, s.sweeps%2 == 0
}

// carry moves each distance on by a part of its last change.
func (x *side) carry() (work int64) {
	if len(x.found) == 0 {
		x.found = append(x.found, x.distance...)
	}
	for i, distance := range x.distance {
		carried := int64(distance) + (int64(distance)-int64(x.found[i]))*momentum>>4
		x.distance[i], x.found[i] = int32(max(-beyond/2, min(carried, beyond))), distance
	}
	return int64(len(x.distance))
}

// softMin returns the lesser of two distances, less a little if they are within heat of each other.
func softMin(a, b, heat int64) int32 {
	least := min(a, b)
	return int32(max(least-max(0, heat+2*least-a-b)>>2, -beyond/2))
}

func (s *sharing) begin() (work int64) {
	distance := s.sides[s.sweeps%2].distance
	for i := range distance {
		distance[i] = beyond
	}
	for t, v := range s.Terminals {
		if s.sweeps%2 == 0 {
			v = s.Root
		}
		distance[int(s.place[s.last(v)])*len(s.Terminals)+t] = 0
	}
	s.heat = s.cooling * int64(max(0, s.rounds-3)) >> 16
	clear(s.reached)
	s.front, s.refresh = s.front[:0], 0
	return int64(len(distance) / 2)
}

// recount finds total from the front.
func (s *sharing) recount() (work int64) {
	k := len(s.Terminals)
	var least [64]int32
	for t := range k {
		least[t] = beyond
	}
	s.front = slices.DeleteFunc(s.front, func(node int32) bool { return !s.reached[node] })
	for _, node := range s.front {
		behind := s.sides[1].distance[int(node)*k:][:k]
		for t, ahead := range s.sides[0].distance[int(node)*k:][:k] {
			least[t&63] = softMin(int64(least[t&63]), int64(ahead)+int64(behind[t]), s.heat)
		}
	}
	for t := range k {
		if least[t] < beyond/2 {
			s.total[t] = least[t]
		}
	}
	s.refresh = s.done + len(s.front)/2
	return int64((2 + len(s.front)) * k)
}

// visit shares out the costs of the hops that lead on from a node.
func (s *sharing) visit(node int32) (work int64) {
	k, own, other := len(s.Terminals), &s.sides[s.sweeps%2], &s.sides[1-s.sweeps%2]
	s.reached[node] = false
	users := s.users[:0]
	for rest := s.serves[node]; rest != 0; rest &= rest - 1 {
		t := bits.TrailingZeros64(rest)
		here := own.distance[int(node)*k+t]
		users = append(users, user{terminal: int32(t), here: here, left: s.total[t&63] - here})
	}
	claims := s.claims[:len(users)]
	for _, h := range own.of(node) {
		if !s.reached[h.far] {
			s.reached[h.far], s.front = true, append(s.front, h.far)
		}
		level := claim(users, claims, other.distance[int(h.far)*k:][:k], int64(h.cost))
		relax(users, claims, own.distance[int(h.far)*k:][:k], level, s.heat)
		work += int64(20 + 6*len(users))
	}
	return work + 20
}

// user is a terminal that a node leads to, with the part of its total that is on either side.
type user struct{ terminal, here, left int32 }

// claim fills in the claims on a hop, and returns the least level above which they add up to no
// more than its cost.
//
//go:noinline
func claim(users []user, claims []int64, ahead []int32, cost int64) (level int64) {
	claims = claims[:len(users)]
	level = math.MinInt32
	for i, u := range users {
		claims[i] = int64(u.left) - int64(ahead[u.terminal])
		level = max(level, claims[i])
	}
	for level -= cost; cost > 0; {
		var over, count int64
		for _, claim := range claims {
			above := (level - claim) >> 63
			over, count = over+(claim-level)&above, count-above
		}
		if over <= cost {
			break
		}
		level += (over - cost + count - 1) / count
	}
	return level
}

// relax passes the distances on along a hop. Like claim, it needs the registers to itself.
//
//go:noinline
func relax(users []user, claims []int64, there []int32, level, heat int64) {
	claims = claims[:len(users)]
	for i, u := range users {
		there[u.terminal] = softMin(int64(there[u.terminal]), int64(u.here)+max(claims[i]-level, 0), heat)
	}
}

// tops returns each terminal's distance to the root in the last sweep from the terminals.
func (s *sharing) tops() []int32 {
	return s.sides[1].found[int(s.place[s.first[s.Root]])*len(s.Terminals):][:len(s.Terminals)]
}

// sum returns the value that publish would give.
func (s *sharing) sum() (value int64) {
	for _, top := range s.tops() {
		value += int64(max(top, 0))
	}
	return value
}

// publish makes heights of the last sweep from the terminals. Cutting them off makes no fall steeper.
func (s *sharing) publish() (work int64) {
	tops := s.tops()
	for place, node := range s.order {
		row := s.row(node)
		for t, distance := range s.sides[1].found[place*len(row):][:len(row)] {
			row[t] = max(0, min(distance, tops[t]))
		}
	}
	return int64(2*len(s.heights)) + s.price()
}
