package bound

import (
	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// flowNetwork finds cuts that carry less than one unit from the root to a terminal. It searches
// backwards from the terminal, which keeps to the few nodes that can reach it.
type flowNetwork struct {
	*subproblem
	// pipes[start[node]:start[node+1]] are the ways in which flow can arrive at node.
	start []int32
	pipes []pipe
	// spare[2i] is what arc i of the network can still take, and spare[2i+1] what it can give back.
	spare, capacity []float64
	touched         []int32

	// source marks the root, and the terminals that are known to get a whole unit from it. No
	// violated cut has one of them inside, so a search can end there.
	source  []bool
	seen    []int32
	stamp   int32
	members []int32
	// onward is the pipe by which each member sends flow towards the terminal.
	onward []pipe
}

// pipe is an index into spare, and the node at the other end.
type pipe struct{ spare, node int32 }

const (
	// Paths with wide to spare are filled first. Less than dry counts as nothing.
	wide, dry = 0.02, 1e-8
	// nested is the most cuts for one terminal in one round.
	nested = 2
	// arrived stands for the pipe onward from a copy of the terminal.
	arrived = -1
)

// newFlowNetwork takes the LP's flow for the arcs' capacities.
func newFlowNetwork(s *subproblem) *flowNetwork {
	nodes := len(s.graph.Nodes)
	f := &flowNetwork{subproblem: s, start: make([]int32, nodes+2), seen: make([]int32, nodes), onward: make([]pipe, nodes)}
	f.source = make([]bool, nodes)
	f.source[layered.Root] = true
	var arcs []core.Arc
	add := func(a core.Arc, capacity float64) {
		arcs, f.capacity = append(arcs, a), append(f.capacity, capacity, 0)
		f.start[a.Head+2]++
		f.start[a.Tail+2]++
	}
	for i, flow := range s.flow {
		if flow > trace {
			add(s.graph.Arcs[i], flow)
		} else if s.pivots() && tCreep > 0 && s.reduced[i] <= env0*s.weight {
			add(s.graph.Arcs[i], tCreep)
		}
	}
	for node, earlier := range s.graph.Earlier {
		if earlier != core.None {
			add(core.Arc{Tail: earlier, Head: int32(node)}, 2)
		}
	}
	for node := range nodes {
		f.start[node+2] += f.start[node+1]
	}
	f.pipes, f.spare = make([]pipe, len(f.capacity)), append([]float64(nil), f.capacity...)
	for i, a := range arcs {
		f.pipes[f.start[a.Head+1]] = pipe{spare: int32(2 * i), node: a.Tail}
		f.start[a.Head+1]++
		f.pipes[f.start[a.Tail+1]] = pipe{spare: int32(2*i + 1), node: a.Head}
		f.start[a.Tail+1]++
	}
	return f
}

// cuts returns violated cuts between the root and t. After each, it fills that cut's arcs, so
// that the next lies nearer the root.
func (f *flowNetwork) cuts(t core.Vertex) [][]int32 {
	var cuts [][]int32
	var filled []int32
	for total := 0.0; total < 1-violation && len(cuts) < tNested; {
		if from := f.search(t, wide); from != core.None {
			total += f.augment(from)
			continue
		}
		from := f.search(t, dry)
		for ; from != core.None && total < 1-violation; from = f.search(t, dry) {
			total += f.augment(from)
		}
		if total >= 1-violation {
			break
		}
		var cut []int32
		for _, node := range f.members {
			for a, end := f.graph.In(node); a < end; a++ {
				if f.seen[f.graph.Arcs[a].Tail] != f.stamp {
					cut = append(cut, a)
				}
			}
			for _, p := range f.pipes[f.start[node]:f.start[node+1]] {
				if p.spare%2 == 0 && f.seen[p.node] != f.stamp {
					f.spare[p.spare], f.touched, filled = 1, append(f.touched, p.spare), append(filled, p.spare)
				}
			}
		}
		f.work += int64(2*len(cut) + 8*len(f.members))
		cuts = append(cuts, cut)
	}
	if tKeep && f.pivots() {
		for _, i := range filled {
			f.capacity[i] = 1
		}
	}
	for _, i := range f.touched {
		f.spare[i], f.spare[i^1] = f.capacity[i], f.capacity[i^1]
	}
	f.touched = f.touched[:0]
	if copies := f.graph.Copies(t); len(copies) == 1 && (len(cuts) == 0 || tA > 0) {
		f.source[copies[0]] = true
	}
	return cuts
}

// search returns a source from which a path of at least that width leads to t. If there is None,
// members is the nodes that have such a path.
func (f *flowNetwork) search(t core.Vertex, width float64) int32 {
	f.stamp++
	f.members = append(f.members[:0], f.graph.Copies(t)...)
	for _, node := range f.members {
		f.seen[node], f.onward[node] = f.stamp, pipe{spare: arrived}
	}
	for i := 0; i < len(f.members); i++ {
		node := f.members[i]
		pipes := f.pipes[f.start[node]:f.start[node+1]]
		f.work += int64(6 + 2*len(pipes))
		for _, p := range pipes {
			if f.spare[p.spare] < width || f.seen[p.node] == f.stamp {
				continue
			}
			f.seen[p.node], f.onward[p.node] = f.stamp, pipe{spare: p.spare, node: node}
			if f.source[p.node] {
				return p.node
			}
			f.members = append(f.members, p.node)
		}
	}
	return core.None
}

// augment fills the path that search found, and returns by how much.
func (f *flowNetwork) augment(from int32) float64 {
	amount := 1.0
	for p := f.onward[from]; p.spare != arrived; p = f.onward[p.node] {
		amount = min(amount, f.spare[p.spare])
	}
	for p := f.onward[from]; p.spare != arrived; p = f.onward[p.node] {
		f.spare[p.spare] -= amount
		f.spare[p.spare^1] += amount
		f.touched = append(f.touched, p.spare)
	}
	return amount
}

var env0 = env("CREEPRC", 1e9)
