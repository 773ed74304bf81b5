package graph

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/limits"
)

// Link is an edge as its source gives it. It may be a loop, or repeat another.
type Link struct {
	From, To Vertex
	Cost     decimal.Number
}

// Point is a position on a map or a plane. Y grows northwards or upwards.
type Point struct{ X, Y float64 }

// Network is a graph as its source gives it. The zero value is empty and ready for use.
type Network struct {
	// Names has the vertices in order of appearance. Add to it with Vertex.
	Names []string
	Links []Link
	// Root and Terminals are the source's own, if it has any.
	Root      string
	Terminals []string
	// Aliases are other words for vertices, such as a file's ids. One with several meanings is ambiguous.
	Aliases map[string][]string

	// Positions places vertices by name. Some or all may have none.
	Positions map[string]Point
	// Geographic says that X is longitude and Y is latitude, in degrees.
	Geographic bool

	// Warnings say what was assumed in reading the source. Instance does not repeat them.
	Warnings []string

	// Limits bounds the vertices and links. Its zero value means limits.Local.
	Limits limits.Input

	// The first numbered vertices are named by the numbers from firstNumber. index has the rest.
	numbered, firstNumber int
	index                 map[string]Vertex
}

// Room returns the most vertices and links that the network may have.
func (n *Network) Room() (vertices, links int) {
	most := cmp.Or(n.Limits, limits.Local)
	return most.Vertices, most.Edges
}

// Number gives an empty network so many vertices, named by the numbers from first. They need no
// index, which would take longer to build than their edges take to read.
func (n *Network) Number(first, count int) error {
	if most, _ := n.Room(); count > most {
		return tooManyVertices(most)
	}
	n.Names, n.numbered, n.firstNumber = make([]string, count), count, first
	for v := range n.Names {
		n.Names[v] = strconv.Itoa(first + v)
	}
	return nil
}

func tooManyVertices(most int) error { return fmt.Errorf("the graph has more than %d vertices", most) }

func (n *Network) lookUp(name string) (Vertex, bool) {
	if n.numbered > 0 {
		number, _ := strconv.Atoi(name)
		if v := number - n.firstNumber; v >= 0 && v < n.numbered && n.Names[v] == name {
			return Vertex(v), true
		}
	}
	v, known := n.index[name]
	return v, known
}

// Vertex returns the vertex of that name, which it adds if it is new.
func (n *Network) Vertex(name string) (Vertex, error) {
	if v, known := n.lookUp(name); known {
		return v, nil
	}
	switch most, _ := n.Room(); {
	case name == "":
		return None, errors.New("a vertex has no name")
	case len(name) > limits.MaxNameBytes:
		return None, fmt.Errorf("the vertex name %.40q... is longer than %d bytes", name, limits.MaxNameBytes)
	case len(n.Names) >= most:
		return None, tooManyVertices(most)
	}
	if n.index == nil {
		n.index = map[string]Vertex{}
	}
	// A name is often a slice of a whole file, which it must not keep alive.
	name = strings.Clone(name)
	v := Vertex(len(n.Names))
	n.index[name] = v
	n.Names = append(n.Names, name)
	return v, nil
}

// Reserve makes room for about so many more links, which spares a large file the copying of them.
func (n *Network) Reserve(links int) {
	_, most := n.Room()
	n.Links = slices.Grow(n.Links, max(min(links, most-len(n.Links)), 0))
}

// Link adds an edge, and its ends if they are new.
func (n *Network) Link(from, to string, cost decimal.Number) error {
	u, err := n.Vertex(from)
	if err != nil {
		return err
	}
	v, err := n.Vertex(to)
	if err != nil {
		return err
	}
	return n.Join(u, v, cost)
}

// Join adds an edge between two vertices, which the network must have by the time that it is used.
func (n *Network) Join(u, v Vertex, cost decimal.Number) error {
	if _, most := n.Room(); len(n.Links) >= most {
		return fmt.Errorf("the graph has more than %d edges", most)
	}
	if len(n.Links) == cap(n.Links) {
		// Doubling copies far less than append's own growth does on long lists.
		n.Links = slices.Grow(n.Links, len(n.Links))
	}
	n.Links = append(n.Links, Link{From: u, To: v, Cost: cost})
	return nil
}

// Question says which tree is wanted from a network.
type Question struct {
	// Root defaults to the network's root, and then to the first terminal.
	Root string
	// Terminals defaults to the network's terminals.
	Terminals []string
	// Spanning makes every vertex a terminal.
	Spanning bool
	// MaxDepth is the hop limit, or NoLimit.
	MaxDepth int
}

// Instance puts a question to the network. It drops loops and keeps the cheapest of parallel
// edges. The warnings say what was rounded.
func (n *Network) Instance(q Question) (in *Instance, warnings []string, err error) {
	if q.MaxDepth < 0 {
		return nil, nil, fmt.Errorf("the hop limit is %d; it must be at least 1", q.MaxDepth)
	}
	in = &Instance{MaxDepth: q.MaxDepth}
	var renumber []Vertex
	in.Names, renumber = canonicalOrder(n.Names)
	if err := n.placeSites(in, q, renumber); err != nil {
		return nil, nil, err
	}
	if warnings, err = n.placeEdges(in, renumber); err != nil {
		return nil, nil, err
	}
	return in, warnings, nil
}

func (n *Network) placeSites(in *Instance, q Question, renumber []Vertex) error {
	if q.Spanning && len(q.Terminals) > 0 {
		return errors.New("a problem has terminals or is spanning, not both")
	}
	terminals := q.Terminals
	if len(terminals) == 0 {
		terminals = n.Terminals
	}
	if len(terminals) == 0 && !q.Spanning {
		return errors.New("there are no terminals: give --terminals or --spanning, or set either in the spec")
	}

	root := cmp.Or(q.Root, n.Root)
	if root == "" && len(n.Terminals) > 0 {
		root = n.Terminals[0]
	} else if root == "" && len(terminals) > 0 {
		root = terminals[0]
	}
	if root == "" {
		return errors.New("there is no root: give --root, or set it in the spec")
	}
	v, err := n.find("root", root)
	if err != nil {
		return err
	}
	in.Root = renumber[v]

	if q.Spanning {
		for t := range Vertex(in.Vertices()) {
			if t != in.Root {
				in.Terminals = append(in.Terminals, t)
			}
		}
		return nil
	}
	for _, name := range terminals {
		if v, err = n.find("terminal", name); err != nil {
			return err
		}
		if renumber[v] != in.Root {
			in.Terminals = append(in.Terminals, renumber[v])
		}
	}
	slices.Sort(in.Terminals)
	in.Terminals = slices.Compact(in.Terminals)
	return nil
}

func (n *Network) find(role, name string) (Vertex, error) {
	if v, known := n.lookUp(name); known {
		return v, nil
	}
	meanings := n.Aliases[name]
	if len(meanings) > 1 {
		const shown = 20
		return None, fmt.Errorf("%s %.80q is ambiguous: %d vertices have that label; name one with its id, as in %.80q",
			role, name, len(meanings), meanings[:min(len(meanings), shown)])
	}
	if len(meanings) == 1 {
		if v, known := n.lookUp(meanings[0]); known {
			return v, nil
		}
	}
	for _, similar := range n.Names {
		if strings.EqualFold(strings.TrimSpace(similar), strings.TrimSpace(name)) {
			return None, fmt.Errorf("%s %.80q is not a vertex of the graph, but %.80q is", role, name, similar)
		}
	}
	return None, fmt.Errorf("%s %.80q is not a vertex of the graph", role, name)
}

func (n *Network) placeEdges(in *Instance, renumber []Vertex) (warnings []string, err error) {
	if in.Scale, err = n.commonScale(); err != nil {
		return nil, err
	}
	in.Edges = make([]Edge, 0, len(n.Links))
	for _, link := range n.Links {
		if link.Cost.Units < 0 && !in.Spanning() {
			return nil, fmt.Errorf("%s has the negative cost %s; only spanning problems may have one", n.describe(link), link.Cost)
		}
		if link.From == link.To {
			continue
		}
		cost, exact, _ := link.Cost.Rescale(in.Scale)
		if !exact && warnings == nil {
			warnings = []string{fmt.Sprintf("costs are rounded to %d decimal places so that their sums stay exact: %s now costs %s",
				in.Scale, n.describe(link), in.Format(cost))}
		}
		u, v := renumber[link.From], renumber[link.To]
		in.Edges = append(in.Edges, Edge{U: min(u, v), V: max(u, v), Cost: cost})
	}
	in.Edges = canonicalEdges(in.Vertices(), in.Edges)
	return warnings, nil
}

// maxScale keeps 10^Scale inside an int64.
const maxScale = 18

// commonScale returns as many decimal places as the costs have, or as many as fit.
func (n *Network) commonScale() (int, error) {
	scale := 0
	for _, link := range n.Links {
		if link.From != link.To {
			scale = max(scale, min(link.Cost.Scale, maxScale))
		}
	}
	largest := largestCost(len(n.Names))
	for _, link := range n.Links {
		for link.From != link.To {
			if units, _, ok := link.Cost.Rescale(scale); ok && max(units, -units) <= largest {
				break
			}
			if scale--; scale < 0 {
				return 0, fmt.Errorf("%s costs %s; with %d vertices, sums stay exact for costs up to %d",
					n.describe(link), link.Cost, len(n.Names), largest)
			}
		}
	}
	return scale, nil
}

func largestCost(vertices int) int64 { return limits.MaxTotalCost / int64(max(vertices, 1)) }

func (n *Network) describe(link Link) string {
	return fmt.Sprintf("the edge from %q to %q", n.Names[link.From], n.Names[link.To])
}
