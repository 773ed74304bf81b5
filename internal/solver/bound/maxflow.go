package bound

import (
	"slices"
	"sync/atomic"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// flowNetwork has the LP's flow for its capacities.
type flowNetwork struct {
	graph *layered.Graph
	// pipes[start[node]:start[node+1]] are the ways in which flow can arrive at node.
	start []int32
	pipes []pipe
	// capacity[2i] is what arc i of the network can take, and capacity[2i+1] what it can give back.
	capacity []float64
	// source marks the root, and the terminals that have had their turn. A search ends at any of them.
	// That loses no cut while all of them get a whole unit, and otherwise they have given one.
	source []atomic.Bool
}

// pipe is an index into the capacities, and the node at the other end.
type pipe struct{ spare, node int32 }

// inlet is a pipe from a node to a member.
type inlet struct {
	pipe
	from int32
}

const (
	// creep is the capacity of an arc without flow, so that of equally violated cuts the one with the
	// fewest arcs is found (Koch and Martin, 1998). Without it an LP on long paths takes many more rounds.
	creep = 1e-6
	// Paths with wide to spare are filled first. Less than dry counts as nothing, and so does less
	// than damp once a terminal has had patience passes, or patienceWork.
	wide, dry, damp, patience = 0.02, 1e-8, 0.002, 30
	patienceWork              = 5e6
	// nested is the most cuts for one terminal in one round.
	nested = 2
	// arrived stands for the pipe onward from a copy of the terminal.
	arrived = -1
)

// newFlowNetwork lets flow creep along some arcs that have none.
func newFlowNetwork(g *layered.Graph, flows []float64, creeping []int32) *flowNetwork {
	nodes := len(g.Nodes)
	f := &flowNetwork{graph: g, start: make([]int32, nodes+2), source: make([]atomic.Bool, nodes)}
	f.source[layered.Root].Store(true)
	var ends [][2]int32
	add := func(tail, head int32, capacity float64) {
		ends, f.capacity = append(ends, [2]int32{tail, head}), append(f.capacity, capacity, 0)
		f.start[head+2]++
		f.start[tail+2]++
	}
	for i, flow := range flows {
		if flow > trace {
			add(g.Arcs[i].Tail, g.Arcs[i].Head, flow)
		}
	}
	for _, i := range creeping {
		if flows[i] <= trace {
			add(g.Arcs[i].Tail, g.Arcs[i].Head, creep)
		}
	}
	for node, earlier := range g.Earlier {
		if earlier != core.None {
			add(earlier, int32(node), 2)
		}
	}
	for node := range nodes {
		f.start[node+2] += f.start[node+1]
	}
	f.pipes = make([]pipe, len(f.capacity))
	for i, e := range ends {
		for side, node := range e {
			far := e[1-side]
			f.pipes[f.start[far+1]] = pipe{spare: int32(2*i + side), node: node}
			f.start[far+1]++
		}
	}
	return f
}

// cutFinder finds cuts that carry less than one unit to a terminal. It searches backwards from the
// terminal, which keeps to the few nodes that can reach it. Each thread has its own.
type cutFinder struct {
	*flowNetwork
	spare   []float64
	touched []int32
	least   float64

	seen    []int32
	stamp   int32
	members []int32
	// onward is the pipe by which each member sends flow towards the terminal.
	onward []pipe
	narrow []inlet
	work   int64
}

func (f *flowNetwork) newCutFinder() *cutFinder {
	nodes := len(f.source)
	return &cutFinder{flowNetwork: f, spare: slices.Clone(f.capacity), seen: make([]int32, nodes), onward: make([]pipe, nodes)}
}

// cuts returns cuts between the root and t that seem violated. After each, it fills that cut's
// arcs, so that the next lies nearer the root.
func (f *cutFinder) cuts(t core.Vertex) (cuts [][]int32) {
	f.least = dry
	for total, passes := 0.0, 0; total < 1-violation && len(cuts) < nested; passes++ {
		if passes == patience || f.work > patienceWork {
			f.least = damp
		}
		if sent := f.send(t); sent > 0 {
			total += sent
		} else {
			cuts = append(cuts, f.fillCut())
		}
	}
	for _, i := range f.touched {
		f.spare[i], f.spare[i^1] = f.capacity[i], f.capacity[i^1]
	}
	f.touched = f.touched[:0]
	if copies := f.graph.Copies(t); len(copies) == 1 {
		f.source[copies[0]].Store(true)
	}
	return cuts
}

// fillCut returns the arcs into the members, and lets each take a whole unit.
func (f *cutFinder) fillCut() (cut []int32) {
	for _, node := range f.members {
		for a, end := f.graph.In(node); a < end; a++ {
			if f.seen[f.graph.Arcs[a].Tail] != f.stamp {
				cut = append(cut, a)
			}
		}
		for _, p := range f.pipes[f.start[node]:f.start[node+1]] {
			if p.spare%2 == 0 && f.seen[p.node] != f.stamp {
				f.spare[p.spare], f.touched = 1, append(f.touched, p.spare)
			}
		}
	}
	f.work += int64(2*len(cut) + 8*len(f.members))
	return cut
}

// send sends flow from sources to t, and returns how much. If that is none, members is the nodes
// from which t can be reached.
//
// It looks for one wide path first. Failing that, it tries each narrow pipe in turn, and sends a
// little by many of them at once.
func (f *cutFinder) send(t core.Vertex) (sent float64) {
	f.stamp++
	f.members, f.narrow = append(f.members[:0], f.graph.Copies(t)...), f.narrow[:0]
	for _, node := range f.members {
		f.seen[node], f.onward[node] = f.stamp, pipe{spare: arrived}
	}
	if source := f.spread(0); source != core.None {
		return f.augment(source)
	}
	for i := 0; i < len(f.narrow) && (sent == 0 || f.work <= patienceWork); i++ {
		p := f.narrow[i]
		if f.seen[p.from] == f.stamp || sent > 0 && f.width(p.node) < f.least {
			continue
		}
		if f.onward[p.from] = p.pipe; f.source[p.from].Load() {
			sent += f.augment(p.from)
			continue
		}
		first, waiting := len(f.members), len(f.narrow)
		f.seen[p.from], f.members = f.stamp, append(f.members, p.from)
		if source := f.spread(first); source != core.None {
			// What lies behind the pipe is of use only by another way.
			for _, node := range f.members[first:] {
				f.seen[node] = 0
			}
			sent, f.members, f.narrow = sent+f.augment(source), f.members[:first], f.narrow[:waiting]
		}
	}
	return sent
}

// spread adds the nodes with a wide path to the members from first on, until it meets a source,
// which it returns. It lists the narrow pipes on the way.
func (f *cutFinder) spread(first int) int32 {
	for i := first; i < len(f.members); i++ {
		node := f.members[i]
		pipes := f.pipes[f.start[node]:f.start[node+1]]
		f.work += int64(10 + 4*len(pipes))
		for _, p := range pipes {
			spare := f.spare[p.spare]
			if spare < f.least || f.seen[p.node] == f.stamp {
				continue
			}
			onward := pipe{spare: p.spare, node: node}
			if spare < wide {
				f.narrow = append(f.narrow, inlet{onward, p.node})
				continue
			}
			if f.onward[p.node] = onward; f.source[p.node].Load() {
				return p.node
			}
			f.seen[p.node], f.members = f.stamp, append(f.members, p.node)
		}
	}
	return core.None
}

// width returns what the path from a node to the terminal can take.
func (f *cutFinder) width(from int32) float64 {
	width := 1.0
	for p := f.onward[from]; p.spare != arrived && width >= f.least; p = f.onward[p.node] {
		if f.work += 3; f.spare[p.spare] < width {
			width = f.spare[p.spare]
		}
	}
	return width
}

// augment fills the path from a source to the terminal, and returns by how much.
func (f *cutFinder) augment(source int32) float64 {
	amount := f.width(source)
	for p := f.onward[source]; p.spare != arrived; p = f.onward[p.node] {
		f.spare[p.spare] -= amount
		f.spare[p.spare^1] += amount
		f.touched = append(f.touched, p.spare)
	}
	return amount
}
