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
	narrow []inlet
	dry    float64
}

// pipe is an index into spare, and the node at the other end.
type pipe struct{ spare, node int32 }

// inlet is a pipe from a node to a member.
type inlet struct {
	pipe
	from int32
}

const (
	// Paths with wide to spare are filled first. Less than dry counts as nothing.
	dry = 1e-8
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
		if flow > least {
			add(s.graph.Arcs[i], flow)
		} else if !s.graph.Exact() && tCreep > 0 && s.reduced[i] <= env0*s.weight {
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
	f.dry = dry
	for total, passes := 0.0, 0; total < 1-violation && len(cuts) < tNested; passes++ {
		if passes == tPasses {
			f.dry = tDry
		}
		if sent := f.send(t); sent > 0 {
			total += sent
			continue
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
					f.spare[p.spare], f.touched = 1, append(f.touched, p.spare)
				}
			}
		}
		f.work += int64(2*len(cut) + 8*len(f.members))
		cuts = append(cuts, cut)
	}
	for _, i := range f.touched {
		f.spare[i], f.spare[i^1] = f.capacity[i], f.capacity[i^1]
	}
	f.touched = f.touched[:0]
	if copies := f.graph.Copies(t); len(copies) == 1 {
		f.source[copies[0]] = true
	}
	return cuts
}

// send sends flow from sources to t, and returns how much. If that is none, members is the nodes
// from which t can be reached.
//
// It looks for one wide path first. Failing that, it tries each narrow pipe in turn, and sends a
// little by many of them at once.
func (f *flowNetwork) send(t core.Vertex) (sent float64) {
	f.stamp++
	f.members, f.narrow = append(f.members[:0], f.graph.Copies(t)...), f.narrow[:0]
	for _, node := range f.members {
		f.seen[node], f.onward[node] = f.stamp, pipe{spare: arrived}
	}
	if source := f.spread(0); source != core.None {
		return f.augment(source)
	}
	for i := 0; i < len(f.narrow); i++ {
		p := f.narrow[i]
		if f.seen[p.from] == f.stamp || sent > 0 && f.width(p.node) < f.dry {
			continue
		}
		if f.onward[p.from] = p.pipe; f.source[p.from] {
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
func (f *flowNetwork) spread(first int) int32 {
	for i := first; i < len(f.members); i++ {
		node := f.members[i]
		pipes := f.pipes[f.start[node]:f.start[node+1]]
		f.work += int64(10 + 4*len(pipes))
		for _, p := range pipes {
			spare := f.spare[p.spare]
			if spare < f.dry || f.seen[p.node] == f.stamp {
				continue
			}
			onward := pipe{spare: p.spare, node: node}
			if spare < wide {
				f.narrow = append(f.narrow, inlet{onward, p.node})
				continue
			}
			if f.onward[p.node] = onward; f.source[p.node] {
				return p.node
			}
			f.seen[p.node], f.members = f.stamp, append(f.members, p.node)
		}
	}
	return core.None
}

// width returns what the path from a node to the terminal can take.
func (f *flowNetwork) width(from int32) float64 {
	width := 1.0
	for p := f.onward[from]; p.spare != arrived && width >= f.dry; p = f.onward[p.node] {
		if f.work += 3; f.spare[p.spare] < width {
			width = f.spare[p.spare]
		}
	}
	return width
}

// augment fills the path from a source to the terminal, and returns by how much.
func (f *flowNetwork) augment(source int32) float64 {
	amount := f.width(source)
	for p := f.onward[source]; p.spare != arrived; p = f.onward[p.node] {
		f.spare[p.spare] -= amount
		f.spare[p.spare^1] += amount
		f.touched = append(f.touched, p.spare)
	}
	return amount
}

var env0 = env("CREEPRC", 1e9)
var wide = env("WIDE", 0.02)
var least = env("LEAST", 1e-4)
