package reduce

import (
	"math/bits"
)

const (
	// maxChildren is the most edges at a leaf whose subsets are tried.
	maxChildren = 6
	// maxLeafDegree is the greatest degree at which a leaf's edges are looked at.
	maxLeafDegree = 32
	// maxWays is the most cases that a fragment is split into.
	maxWays = 4
)

// extender rules out a fragment by showing that it cannot go on at one of its leaves: each set of
// edges there is ruled out in turn. These are the extended reductions of Polzin and Daneshmand
// (2002) and of Rehfeldt and Koch (2023), with the leaf chosen that leaves the fewest cases.
type extender struct {
	fragment
	spanning spanningTree
	deleted  []bool
	// budget is how many more fragments the present test may extend.
	budget int
	// levels has two sets of choices for each depth: the best so far, and the next to try.
	levels [][2]choices
	_      cacheLine
}

// child is an edge by which a leaf may go on.
type child struct {
	arc int32
	// alone is false if the edge is ruled out as the leaf's only further one.
	alone bool
	// rivals marks the earlier children that it cannot be a sibling of.
	rivals uint8
	spend  [maxDuals]spend
	// apart has the distances to the fragment's nodes, and beside those to the earlier children.
	apart  [maxTreeSize]int64
	beside [maxChildren]int64
}

// choices is the ways in which a fragment may go on at one leaf.
type choices struct {
	leaf     int
	children [maxChildren + 1]child
	count    int
	// forced marks the children that every way has.
	forced uint8
	spend  [maxDuals]spend
	// ways lists sets of children.
	ways []uint8
}

// subsets lists the sets of children by size, and then by their highest members.
var subsets = func() (sets [maxChildren + 1][]uint8) {
	for count := range sets {
		for size := 1; size <= count; size++ {
			for set := range uint8(1 << count) {
				if bits.OnesCount8(set) == size {
					sets[count] = append(sets[count], set)
				}
			}
		}
	}
	return sets
}()

// ruledOut reports whether the fragment, which passes the tests as it is, fails them however it
// goes on within so many more levels.
func (e *extender) ruledOut(depth int) bool {
	if e.budget--; e.budget < 0 || depth == 0 {
		return false
	}
	best, next := &e.levels[depth][0], &e.levels[depth][1]
	fewest := maxWays + 1
	// The newest leaves are the likeliest to fail, and one case is as good as no split at all.
	for leaf := e.size - 1; leaf >= 0 && fewest > 1; leaf-- {
		if n := &e.nodes[leaf]; n.degree != 1 || e.Required[n.vertex] || !e.findChildren(leaf, next) {
			continue
		}
		most := fewest
		if depth == 1 {
			most = 1
		}
		if e.findWays(next, most) {
			if best, next, fewest = next, best, len(next.ways); fewest == 0 {
				return true
			}
		}
	}
	if fewest > maxWays {
		return false
	}
	for _, way := range best.ways {
		if !e.wayRuledOut(best, way, depth-1) {
			return false
		}
	}
	return true
}

func (e *extender) wayRuledOut(c *choices, way uint8, depth int) bool {
	defer e.truncate(e.size)
	e.take(c, way)
	return e.ruledOut(depth)
}

// take gives the leaf a set of children.
func (e *extender) take(c *choices, way uint8) {
	size := e.size
	for rest := way; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros8(rest)
		ch, at := &c.children[i], e.size
		for j, d := range ch.apart[:size] {
			e.apart[at][j], e.apart[j][at] = d, d
		}
		for j, earlier := size, way&^rest; earlier != 0; j, earlier = j+1, earlier&(earlier-1) {
			d := ch.beside[bits.TrailingZeros8(earlier)]
			e.apart[at][j], e.apart[j][at] = d, d
		}
		e.push(c.leaf, ch.arc)
		e.work += int64(10 + size)
	}
}

// findChildren lists the edges at a leaf that are not ruled out whatever their siblings. It reports
// false if they are too many.
func (e *extender) findChildren(leaf int, c *choices) bool {
	v := e.nodes[leaf].vertex
	if e.degree(v) > maxLeafDegree {
		return false
	}
	var s stretches
	e.stretchesFrom(leaf, &s)
	c.leaf, c.count, c.forced = leaf, 0, 0
	for k := range e.duals {
		c.spend[k] = e.spendWithout(leaf, k)
	}
	e.work += int64(30 + 8*e.size)
	for a, end := e.In(v); a < end; a++ {
		u := e.tail[a]
		if e.holds[u] {
			continue
		}
		// A lightest tree is a minimum spanning tree of its vertices, so it has every edge of the
		// graph's own that lies between two of them.
		forced := e.Required[u] && e.spanning.has(e.weighted, a)
		switch {
		case !e.deleted[a] && e.admits(c, a, &s):
			if c.count == maxChildren || e.size+c.count == maxTreeSize {
				return false
			}
			if forced {
				c.forced |= 1 << c.count
			}
			c.count++
		case forced:
			c.count = 0
			return true
		}
	}
	return true
}

// admits describes an edge as the next child, unless it is ruled out.
func (e *extender) admits(c *choices, arc int32, s *stretches) bool {
	ch, u, weight := &c.children[c.count], e.tail[arc], e.weight[arc]
	leaf := &e.nodes[c.leaf]
	e.work += 15
	for k, d := range e.duals {
		ch.spend[k] = e.spendOf(c.leaf, arc, k)
		// The way in may be by a sibling.
		if c.spend[k].plus(ch.spend[k]).plus(spend{entry: d.from[leaf.vertex] + leaf.turn[k]}).least() > d.slack {
			return false
		}
	}
	ch.arc, ch.alone, ch.rivals = arc, true, 0
	e.work += int64(20 * (e.size + c.count))
	for i := range e.size {
		d, implied := e.distance(u, e.nodes[i].vertex)
		if implied < max(weight, s.longest[i]) {
			return false
		}
		ch.apart[i], ch.alone = d, ch.alone && implied >= weight+s.first[i]
	}
	for i := range c.count {
		other := c.children[i].arc
		if e.tail[other] == u {
			ch.rivals |= 1 << i
			continue
		}
		d, implied := e.distance(u, e.tail[other])
		if ch.beside[i] = d; implied < max(weight, e.weight[other]) {
			ch.rivals |= 1 << i
		}
	}
	return true
}

// findWays lists the sets of children that pass the tests, if they are fewer than most.
func (e *extender) findWays(c *choices, most int) bool {
	c.ways = c.ways[:0]
	for _, way := range subsets[c.count] {
		if e.passes(c, way) {
			if c.ways = append(c.ways, way); len(c.ways) >= most {
				return false
			}
		}
	}
	return true
}

// passes reports whether the fragment with a set of children escapes the tests.
func (e *extender) passes(c *choices, way uint8) bool {
	if way&c.forced != c.forced || way&(way-1) == 0 && !c.children[bits.TrailingZeros8(way)].alone {
		return false
	}
	e.work += 10
	total := c.spend
	for rest := way; rest != 0; rest &= rest - 1 {
		ch := &c.children[bits.TrailingZeros8(rest)]
		if ch.rivals&way != 0 {
			return false
		}
		for k := range e.duals {
			total[k] = total[k].plus(ch.spend[k])
		}
	}
	for k, d := range e.duals {
		if total[k].least() > d.slack {
			return false
		}
	}
	size := e.size
	e.take(c, way)
	replaced := e.replaceable(c.leaf)
	e.truncate(size)
	return !replaced
}
