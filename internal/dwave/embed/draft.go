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

// draft is an embedding in which chains may share qubits. Every edge of the source is a link
// between two nodes on coupled qubits, except during a move.
type draft struct {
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

func newDraft(p *problem) draft {
	return draft{
		problem: p,
		chains:  make([][]int32, p.source.size()),
		ends:    slices.Repeat([]int32{none}, len(p.reverse)),
		users:   make([]int32, p.target.size()),
		price:   slices.Repeat([]int32{unit}, p.target.size()),
	}
}

// add gives variable v a node on a qubit, as a leaf on parent unless that is none.
func (d *draft) add(v, qubit, parent int32) int32 {
	id := int32(len(d.nodes))
	if last := len(d.spare) - 1; last >= 0 {
		id, d.spare = d.spare[last], d.spare[:last]
	} else {
		d.nodes = append(d.nodes, node{})
	}
	d.nodes[id] = node{qubit: qubit, variable: v}
	if parent != none {
		d.nodes[id].branches, d.nodes[id].joined = 1, parent
	}
	d.attach(id)
	return id
}

// attach puts a leaf into its chain. It undoes detach.
func (d *draft) attach(id int32) {
	n := &d.nodes[id]
	if n.branches == 1 {
		d.nodes[n.joined].branches++
		d.nodes[n.joined].joined ^= id
	}
	n.place = int32(len(d.chains[n.variable]))
	d.chains[n.variable] = append(d.chains[n.variable], id)
	if d.users[n.qubit] > 0 {
		d.overlaps++
	}
	d.users[n.qubit]++
	d.price[n.qubit] += d.crowding
	d.qubits++
}

// detach takes a leaf out of its chain, and returns the price that this saves.
func (d *draft) detach(id int32) int32 {
	n := &d.nodes[id]
	if n.branches == 1 {
		d.nodes[n.joined].branches--
		d.nodes[n.joined].joined ^= id
	}
	chain := d.chains[n.variable]
	last := chain[len(chain)-1]
	chain[n.place], d.nodes[last].place = last, n.place
	d.chains[n.variable] = chain[:len(chain)-1]
	d.users[n.qubit]--
	if d.users[n.qubit] > 0 {
		d.overlaps--
	}
	d.price[n.qubit] -= d.crowding
	d.qubits--
	return d.price[n.qubit]
}

// link joins an arc's own node to the far one.
func (d *draft) link(arc, own, far int32) {
	d.ends[arc], d.ends[d.reverse[arc]] = own, far
	d.nodes[own].links++
	d.nodes[far].links++
}

func (d *draft) unlink(arc int32) (own, far int32) {
	own, far = d.ends[arc], d.ends[d.reverse[arc]]
	d.ends[arc], d.ends[d.reverse[arc]] = none, none
	d.nodes[own].links--
	d.nodes[far].links--
	return own, far
}

// setCrowding changes the price of sharing a qubit.
func (d *draft) setCrowding(crowding int32) {
	if crowding == d.crowding {
		return
	}
	for q, users := range d.users {
		d.price[q] += users * (crowding - d.crowding)
	}
	d.crowding = crowding
}

// shares reports whether v's chain is on a qubit that has another user.
func (d *draft) shares(v int32) bool {
	return slices.ContainsFunc(d.chains[v], func(id int32) bool { return d.users[d.nodes[id].qubit] > 1 })
}

func (d *draft) score() score {
	s := score{qubits: d.qubits}
	for _, chain := range d.chains {
		s.longest = max(s.longest, len(chain))
	}
	return s
}

// export copies the qubits of each chain into chains, whose memory it reuses.
func (d *draft) export(chains Chains) Chains {
	if chains == nil {
		chains = make(Chains, len(d.chains))
	}
	for v, chain := range d.chains {
		chains[v] = chains[v][:0]
		for _, id := range chain {
			chains[v] = append(chains[v], int(d.nodes[id].qubit))
		}
	}
	return chains
}
