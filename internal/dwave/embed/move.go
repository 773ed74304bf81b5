package embed

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

const (
	// unlimited is a budget that no move reaches.
	unlimited = math.MaxInt64 / 4
	// These shares of the moves reroute one link, and a whole chain. The rest reroute a part.
	linkMoves, wholeMoves = 0.15, 0.35
	// leastPatience is the least number of couplers that a move's path search may follow.
	leastPatience = 800
	// rootSamples bounds the qubits that are considered as the start of a new chain.
	rootSamples = 20
)

// step is a qubit of the chain that a move plans.
type step struct {
	qubit  int32
	parent int32 // an earlier step, or none
	node   int32 // none until the step is built
	// uses counts its children and links, and owner is the variable that gets it.
	uses, owner int32
}

// cut is a link that a move has to make.
type cut struct {
	arc      int32
	own, far int32 // the nodes that it joined before
	step     int32 // where the plan makes it
}

// mover changes a draft one chain at a time: it tears down a part, plans a replacement,
// and then builds that or restores the old part.
type mover struct {
	draft
	router router
	random *rand.Rand
	// strain is the cost of a chain by its length, beyond the price of its qubits.
	strain strain

	cuts    []cut
	removed []int32
	plan    []step
	kept    int // how many steps of the plan are old nodes
	// saved is the cost of what was torn down, less that of what is planned.
	saved int64
}

// strain grows with the square of a chain's length, and more steeply beyond a goal.
type strain struct {
	slope        float64
	goal, excess int32
	// guess is a low estimate for one qubit, which prunes a search before the owners are known.
	guess int32
}

// of returns what the last qubit adds to the strain of a chain.
func (s strain) of(length int) int32 {
	cost := int32(s.slope * float64(length))
	if length > int(s.goal) {
		cost += s.excess
	}
	return cost
}

func newMover(p *problem, random *rand.Rand) *mover {
	return &mover{
		draft: newDraft(p), random: random,
		router: router{visits: make([]visit, p.target.size())},
	}
}

// move reroutes a random part of v's chain, unless the cost would rise by more than allowance.
func (m *mover) move(v int32, allowance int64) bool {
	m.begin()
	// Most searches are cut short, and a few may cross the whole graph.
	m.router.patience = int(leastPatience / max(m.random.Float64(), 1e-4))
	length := len(m.chains[v])
	switch kind := m.random.Float64(); {
	case kind < linkMoves:
		m.cut(m.source.first[v] + m.random.Int32N(int32(len(m.source.of(v)))))
		m.prune(m.cuts[0].own, 0)
	case kind < linkMoves+wholeMoves:
		m.peel(v, length)
	default:
		m.peel(v, 1+m.random.IntN(1+m.random.IntN(length)))
	}
	if m.route(v, allowance) && m.share(v)+allowance >= 0 {
		m.build(v)
		return true
	}
	for _, id := range slices.Backward(m.removed) {
		m.attach(id)
	}
	for _, c := range m.cuts {
		m.link(c.arc, c.own, c.far)
	}
	return false
}

// connect makes, at any price, the missing links between v and the variables that have chains.
// A variable with neither a chain nor such a neighbour starts at the given qubit.
func (m *mover) connect(v, start int32) {
	m.begin()
	m.router.patience = math.MaxInt
	for arc := m.source.first[v]; arc < m.source.first[v+1]; arc++ {
		if m.ends[arc] == none && len(m.chains[m.source.heads[arc]]) > 0 {
			m.cuts = append(m.cuts, cut{arc: arc})
		}
	}
	switch {
	case len(m.cuts) > 0:
		m.route(v, unlimited) // The region is connected, so this succeeds.
		m.share(v)
		m.build(v)
	case len(m.chains[v]) == 0:
		m.add(v, start, none)
	}
}

func (m *mover) begin() { m.cuts, m.removed, m.saved = m.cuts[:0], m.removed[:0], 0 }

// cut removes a link, and the part of the far chain that served only that link.
func (m *mover) cut(arc int32) {
	own, far := m.unlink(arc)
	m.cuts = append(m.cuts, cut{arc: arc, own: own, far: far})
	m.prune(far, 1)
}

// prune removes leaves without links, from the given node inwards, down to a least length.
// It returns the node that it stopped at, or none.
func (m *mover) prune(id int32, least int) int32 {
	for {
		n := &m.nodes[id]
		length := len(m.chains[n.variable])
		if n.links > 0 || n.branches > 1 || length <= least {
			return id
		}
		m.saved += int64(m.detach(id) + m.strain.of(length))
		m.removed = append(m.removed, id)
		if length == 1 {
			return none
		}
		id = n.joined
	}
}

// peel removes at least count nodes from v's chain, leaf by leaf, and cuts their links.
func (m *mover) peel(v int32, count int) {
	keep, id := len(m.chains[v])-count, int32(none)
	for len(m.chains[v]) > keep {
		for id == none || m.nodes[id].branches > 1 {
			id = m.chains[v][m.random.IntN(len(m.chains[v]))]
		}
		for arc := m.source.first[v]; m.nodes[id].links > 0; arc++ {
			if m.ends[arc] == id {
				m.cut(arc)
			}
		}
		id = m.prune(id, 0)
	}
}

// route plans a chain for v that makes every cut link, and reports whether it is affordable.
func (m *mover) route(v int32, allowance int64) bool {
	m.plan = m.plan[:0]
	for _, id := range m.chains[v] {
		m.plan = append(m.plan, step{qubit: m.nodes[id].qubit, parent: none, node: id})
	}
	m.kept = len(m.plan)
	if m.kept > 1 { // The order breaks ties.
		i := m.random.IntN(m.kept)
		m.plan[0], m.plan[i] = m.plan[i], m.plan[0]
	}
	for cuts := range slices.Chunk(m.cuts, 64) {
		for i, c := range cuts {
			m.router.mark(&m.draft, m.chains[m.source.heads[c.arc]], i)
		}
		found := m.reach(cuts, allowance)
		m.router.unmark()
		if !found {
			return false
		}
	}
	return true
}

// reach extends the plan to the marked chains of up to 64 cuts.
func (m *mover) reach(cuts []cut, allowance int64) bool {
	visits := m.router.visits
	if len(m.plan) == 0 {
		m.extendPlan(m.chooseRoot(), none)
	}
	wanted := ^uint64(0) >> (64 - len(cuts))
	for done := 0; ; {
		for ; done < len(m.plan); done++ {
			touched := visits[m.plan[done].qubit].touches & wanted
			wanted &^= touched
			for ; touched != 0; touched &= touched - 1 {
				cuts[bits.TrailingZeros64(touched)].step = int32(done)
				m.plan[done].uses++
			}
		}
		if wanted == 0 {
			return true
		}
		guess := int64(len(m.plan)-m.kept+1) * int64(m.strain.guess)
		end := m.router.extend(&m.draft, m.plan, wanted, int32(max(0, min(m.saved+allowance-guess, math.MaxInt32/2))))
		if end == none {
			return false
		}
		m.follow(end)
	}
}

// follow adds the path that the router found to a qubit, and returns the qubit's step.
func (m *mover) follow(qubit int32) int32 {
	v := &m.router.visits[qubit]
	if v.distance == 0 {
		return v.previous
	}
	return m.extendPlan(qubit, m.follow(v.previous))
}

func (m *mover) extendPlan(qubit, parent int32) int32 {
	if parent != none {
		m.plan[parent].uses++
	}
	m.plan = append(m.plan, step{qubit: qubit, parent: parent, node: none})
	m.saved -= int64(m.price[qubit])
	return int32(len(m.plan) - 1)
}

// chooseRoot samples qubits next to the wanted chains, for one that touches many at a low price.
func (m *mover) chooseRoot() int32 {
	marked := m.router.marked
	best, bestCount := marked[0], int32(0)
	for range 1 + m.random.IntN(rootSamples) {
		q := marked[m.random.IntN(len(marked))]
		if count := int32(bits.OnesCount64(m.router.visits[q].touches)); count*m.price[best] > bestCount*m.price[q] {
			best, bestCount = q, count
		}
	}
	return best
}

// share gives the end of a path that serves one link to the far chain, while that is the shorter.
// It returns what the whole move saves.
func (m *mover) share(v int32) int64 {
	length := len(m.plan)
	for i := range m.plan {
		m.plan[i].owner = v
	}
	for _, c := range m.cuts {
		u := m.source.heads[c.arc]
		farLength := len(m.chains[u])
		for i := c.step; m.plan[i].parent != none && m.plan[i].uses == 1; i = m.plan[i].parent {
			if farLength+1+m.random.IntN(2) > length {
				break
			}
			m.plan[i].owner = u
			length--
			farLength++
			m.saved -= int64(m.strain.of(farLength))
		}
	}
	for ; length > m.kept; length-- {
		m.saved -= int64(m.strain.of(length))
	}
	return m.saved
}

// build carries out the plan.
func (m *mover) build(v int32) {
	m.spare = append(m.spare, m.removed...)
	for i := m.kept; i < len(m.plan); i++ {
		if s := &m.plan[i]; s.owner == v {
			parent := int32(none)
			if s.parent != none {
				parent = m.plan[s.parent].node
			}
			s.node = m.add(v, s.qubit, parent)
		}
	}
	for _, c := range m.cuts {
		u, s := m.source.heads[c.arc], m.plan[c.step]
		far := m.nodeNextTo(u, s.qubit)
		for ; s.owner != v; s = m.plan[s.parent] {
			far = m.add(u, s.qubit, far)
		}
		m.link(c.arc, s.node, far)
	}
}

// nodeNextTo returns a node of v's chain that is coupled to a qubit, or none.
func (m *mover) nodeNextTo(v, qubit int32) int32 {
	neighbours := m.target.of(qubit)
	for _, id := range m.chains[v] {
		if slices.Contains(neighbours, m.nodes[id].qubit) {
			return id
		}
	}
	return none
}
