package layered

import "github.com/steiner-operator/steiner/internal/solver/core"

// Shortcuts knows when a vertex would rather hang from its grandparent. One of the two is in focus.
type Shortcuts struct {
	problem *core.Problem
	focus   core.Vertex
	// direct has the cheapest arc between each vertex and the one in focus, if its stamp is current.
	direct []shortcut
	stamp  int32
}

type shortcut struct {
	cost, length int64
	stamp        int32
}

// NewShortcuts has no vertex in focus yet.
func NewShortcuts(p *core.Problem) *Shortcuts {
	return &Shortcuts{problem: p, direct: make([]shortcut, p.Vertices())}
}

// Into puts the grandchild in focus.
func (s *Shortcuts) Into(v core.Vertex) {
	s.focus, s.stamp = v, s.stamp+1
	for first, i := s.problem.In(v); i > first; i-- {
		a := &s.problem.Arcs[i-1]
		s.direct[a.Tail] = shortcut{a.Cost, a.Length, s.stamp}
	}
}

// OutOf puts the grandparent in focus.
func (s *Shortcuts) OutOf(v core.Vertex) {
	s.focus, s.stamp = v, s.stamp+1
	for _, i := range s.problem.Out(v) {
		if a := &s.problem.Arcs[i]; s.direct[a.Head].stamp != s.stamp {
			s.direct[a.Head] = shortcut{a.Cost, a.Length, s.stamp}
		}
	}
}

// Bypasses reports whether no canonical optimum has two arcs in a row, which join the vertex in
// focus and another: they go straight back, or one arc could do better than the lower.
func (s *Shortcuts) Bypasses(other core.Vertex, upper, lower *core.Arc) bool {
	d := &s.direct[other]
	return other == s.focus || d.stamp == s.stamp && better(d.cost, d.length, lower.Cost, upper.Length+lower.Length)
}
