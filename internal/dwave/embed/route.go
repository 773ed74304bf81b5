package embed

import "math/bits"

// maxStep caps the price of one qubit in a path search, so that distances fit a ring of buckets.
const maxStep = 1<<10 - 1

// visit is a path search's record of one qubit.
type visit struct {
	// touches has a bit for each wanted chain that the qubit is coupled to.
	touches uint64
	// reaches is the same for the whole path to the qubit.
	reaches  uint64
	search   uint32 // the search that the fields below belong to
	distance int32
	previous int32 // the qubit before it on the path
	next     int32 // the next qubit in its bucket
}

// router finds the paths that extend a chain to other chains, by Dial's algorithm.
type router struct {
	visits []visit
	search uint32
	// patience bounds the couplers that one search follows.
	patience int
	marked   []int32
	// entry is the least price of a qubit that is coupled to each wanted chain.
	entry   [64]int32
	buckets [maxStep + 1]int32
	// filled has a bit for each bucket that holds a qubit.
	filled [(maxStep + 1) / 64]uint64
}

// mark records the qubits that are coupled to a wanted chain.
func (r *router) mark(d *draft, chain []int32, bit int) {
	entry := int32(maxStep)
	for _, id := range chain {
		for _, q := range d.target.of(d.nodes[id].qubit) {
			v := &r.visits[q]
			if v.touches == 0 {
				r.marked = append(r.marked, q)
			}
			v.touches |= 1 << bit
			entry = min(entry, d.price[q])
		}
	}
	r.entry[bit] = entry
}

func (r *router) unmark() {
	for _, q := range r.marked {
		r.visits[q].touches = 0
	}
	r.marked = r.marked[:0]
}

func (r *router) push(q, distance int32) {
	slot := distance & maxStep
	r.visits[q].next = none
	if word, bit := &r.filled[slot>>6], uint64(1)<<(slot&63); *word&bit == 0 {
		*word |= bit
	} else {
		r.visits[q].next = r.buckets[slot]
	}
	r.buckets[slot] = q
}

// pop removes a qubit with the least distance, which is at least from. It returns none at the end.
func (r *router) pop(from int32) int32 {
	slot := from & maxStep
	for range len(r.filled) + 1 {
		rest := r.filled[slot>>6] >> (slot & 63)
		if rest == 0 {
			slot = (slot | 63 + 1) & maxStep
			continue
		}
		slot += int32(bits.TrailingZeros64(rest))
		q := r.buckets[slot]
		if r.buckets[slot] = r.visits[q].next; r.buckets[slot] == none {
			r.filled[slot>>6] &^= 1 << (slot & 63)
		}
		return q
	}
	return none
}

// extend searches from a chain's qubits for a path that costs at most budget and little for each
// wanted chain that it touches. It returns the path's last qubit, or none.
func (r *router) extend(d *draft, chain []step, wanted uint64, budget int32) int32 {
	// A path ends on a qubit that costs at least cheapest. In a crowd, that bound keeps
	// the search from flooding all the free qubits around.
	cheapest := int32(maxStep)
	for rest := wanted; rest != 0; rest &= rest - 1 {
		entry := r.entry[bits.TrailingZeros64(rest)]
		if entry > budget {
			return none
		}
		cheapest = min(cheapest, entry)
	}
	r.search++
	clear(r.filled[:])
	visits, price, search, patience := r.visits, d.price, r.search, r.patience
	for i, s := range chain {
		v := &visits[s.qubit]
		v.search, v.distance, v.reaches, v.previous = search, 0, 0, int32(i)
		r.push(s.qubit, 0)
	}
	best, bestDistance, bestCount := int32(none), int64(1), int64(0)
	for q := r.pop(0); q != none; q = r.pop(visits[q].distance) {
		from := &visits[q]
		if from.distance+cheapest > budget || patience < 0 {
			break
		}
		neighbours := d.target.of(q)
		patience -= len(neighbours)
		for _, to := range neighbours {
			v := &visits[to]
			if v.search == search {
				continue // Prices are on qubits, so the first path to one is the cheapest.
			}
			distance := from.distance + min(price[to], maxStep)
			v.search, v.distance = search, distance
			if distance > budget {
				continue
			}
			v.previous, v.reaches = q, from.reaches|v.touches&wanted
			if count := int64(bits.OnesCount64(v.reaches)); int64(distance)*bestCount < bestDistance*count {
				best, bestDistance, bestCount = to, int64(distance), count
				budget = min(budget, distance/int32(count))
			}
			if distance+cheapest <= budget {
				r.push(to, distance)
			}
		}
	}
	return best
}
