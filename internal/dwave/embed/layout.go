package embed

import "slices"

const (
	// unit is the price of a qubit that nobody has competed for.
	unit = 16
	none = -1
)

// node is one use of a qubit by a chain. The nodes of a chain form a tree.
type node struct {
	qubit, variable int32
	// place is the node's index in its chain.
	place int32
	// branches counts its neighbours in the tree, and joined is the XOR of their numbers:
	// for a leaf, that is its one neighbour.
	branches, joined int32
	// links counts the edges of the source that end here.
	links int32
}

// layout is an embedding in which chains may share qubits. Every edge of the source is a link
// between two nodes on coupled qubits, except during a move.
type layout struct {
	*problem
	nodes  []node
	spare  []int32   // unused nodes
	chains [][]int32 // the nodes of each variable
	// ends holds, for each arc, the node of its own variable where the link ends, or none.
	ends []int32

	users []int32 // the number of nodes on each qubit
	// price is what one more node on a qubit costs: unit, its toll, and crowding for each user.
	price    []int32
	crowding int32
	// qubits counts the nodes, and overlaps those that are not the first on their qubit.
	qubits, overlaps int
}

func newLayout(p *problem) layout {
	return layout{
		problem: p,
		chains:  make([][]int32, p.source.size()),
		ends:    slices.Repeat([]int32{none}, len(p.reverse)),
		users:   make([]int32, p.target.size()),
		price:   slices.Repeat([]int32{unit}, p.target.size()),
	}
}

// add gives variable v a node on a qubit, as a leaf on parent unless that is none.
func (l *layout) add(v, qubit, parent int32) int32 {
	id := int32(len(l.nodes))
	if last := len(l.spare) - 1; last >= 0 {
		id, l.spare = l.spare[last], l.spare[:last]
	} else {
		l.nodes = append(l.nodes, node{})
	}
	l.nodes[id] = node{qubit: qubit, variable: v}
	if parent != none {
		l.nodes[id].branches, l.nodes[id].joined = 1, parent
	}
	l.attach(id)
	return id
}

// attach puts a leaf into its chain. It undoes detach.
func (l *layout) attach(id int32) {
	n := &l.nodes[id]
	if n.branches == 1 {
		l.nodes[n.joined].branches++
		l.nodes[n.joined].joined ^= id
	}
	n.place = int32(len(l.chains[n.variable]))
	l.chains[n.variable] = append(l.chains[n.variable], id)
	if l.users[n.qubit] > 0 {
		l.overlaps++
	}
	l.users[n.qubit]++
	l.price[n.qubit] += l.crowding
	l.qubits++
}

// detach takes a leaf out of its chain, and returns the price that this saves.
func (l *layout) detach(id int32) int32 {
	n := &l.nodes[id]
	if n.branches == 1 {
		l.nodes[n.joined].branches--
		l.nodes[n.joined].joined ^= id
	}
	chain := l.chains[n.variable]
	last := chain[len(chain)-1]
	chain[n.place], l.nodes[last].place = last, n.place
	l.chains[n.variable] = chain[:len(chain)-1]
	l.users[n.qubit]--
	if l.users[n.qubit] > 0 {
		l.overlaps--
	}
	l.price[n.qubit] -= l.crowding
	l.qubits--
	return l.price[n.qubit]
}

// link joins an arc's own node to the far one.
func (l *layout) link(arc, own, far int32) {
	l.ends[arc], l.ends[l.reverse[arc]] = own, far
	l.nodes[own].links++
	l.nodes[far].links++
}

func (l *layout) unlink(arc int32) (own, far int32) {
	own, far = l.ends[arc], l.ends[l.reverse[arc]]
	l.ends[arc], l.ends[l.reverse[arc]] = none, none
	l.nodes[own].links--
	l.nodes[far].links--
	return own, far
}

// setCrowding changes the price of sharing a qubit.
func (l *layout) setCrowding(crowding int32) {
	if crowding == l.crowding {
		return
	}
	for q, users := range l.users {
		l.price[q] += users * (crowding - l.crowding)
	}
	l.crowding = crowding
}

// shares reports whether v's chain is on a qubit that has another user.
func (l *layout) shares(v int32) bool {
	return slices.ContainsFunc(l.chains[v], func(id int32) bool { return l.users[l.nodes[id].qubit] > 1 })
}

func (l *layout) score() score {
	s := score{qubits: l.qubits}
	for _, chain := range l.chains {
		s.longest = max(s.longest, len(chain))
	}
	return s
}

// export copies the qubits of each chain into chains, whose memory it reuses.
func (l *layout) export(chains Chains) Chains {
	if chains == nil {
		chains = make(Chains, len(l.chains))
	}
	for v, chain := range l.chains {
		chains[v] = chains[v][:0]
		for _, id := range chain {
			chains[v] = append(chains[v], int(l.nodes[id].qubit))
		}
	}
	return chains
}
