package subsets

import "github.com/steiner-operator/steiner/internal/solver/core"

// separator is the room for a search from the root that keeps clear of a subset's cheaper labels.
type separator struct {
	firstHead []int32
	heads     []core.Vertex
	// met marks the vertices that the search has come to, be they covered or not.
	met  []bool
	line []core.Vertex
	// reached has the terminals that it has entered, and the subset's own.
	reached uint64
}

func newSeparator(g *layers) separator {
	n := g.Vertices()
	x := separator{firstHead: make([]int32, n+1), met: make([]bool, n)}
	for v := range core.Vertex(n) {
		for _, a := range g.Out(v) {
			x.heads = append(x.heads, g.Arcs[a].Head)
		}
		x.firstHead[v+1] = int32(len(x.heads))
	}
	return x
}

// separate takes the hope from labels that the rest of an optimal tree cannot go with, where there
// is no limit. That rest reaches the label's vertex and all other terminals, and has no vertex with
// a cheaper label of the same set, which could be hung there instead. Labels are uncovered from the
// dearest down, so that one search serves for all.
func (s *pass) separate() {
	clear(s.met)
	s.met[s.Root], s.reached, s.line = true, s.set, s.line[:0]
	if s.covered[s.Root] < 0 {
		s.line = append(s.line, s.Root)
	}
	for end := len(s.taken); end > 0; {
		start, hopeful := end, false
		for cost := s.candidates[s.taken[end-1]].cost; start > 0 && s.candidates[s.taken[start-1]].cost == cost; start-- {
			c := &s.candidates[s.taken[start-1]]
			if s.covered[c.vertex], hopeful = -1, hopeful || c.hopeful; s.met[c.vertex] {
				s.line = append(s.line, c.vertex)
			}
		}
		if hopeful {
			s.spread()
		}
		for _, i := range s.taken[start:end] {
			c := &s.candidates[i]
			c.hopeful = c.hopeful && s.reached == 1<<len(s.Terminals)-1 && s.met[c.vertex]
		}
		end = start
	}
}

// spread goes on from the vertices in line, as far as none is covered.
func (s *pass) spread() {
	for i := 0; i < len(s.line); i++ {
		v := s.line[i]
		s.reached |= s.bit[v]
		for _, head := range s.heads[s.firstHead[v]:s.firstHead[v+1]] {
			if !s.met[head] {
				if s.met[head] = true; s.covered[head] < 0 {
					s.line = append(s.line, head)
				}
			}
		}
	}
	s.work += int64(20 * len(s.line))
	s.line = s.line[:0]
}
