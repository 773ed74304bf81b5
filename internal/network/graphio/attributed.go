package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// attributed collects what GML and GraphML share: nodes with ids and labels, and edges with
// attributes, in any order. Of an edge's attributes it keeps only the likeliest cost.
type attributed struct {
	options Options
	// ids numbers the nodes as they are first mentioned.
	ids   graph.Network
	nodes []node
	edges []edge

	fields     []field
	ranks      []int
	fieldIndex map[string]int
}

type node struct {
	// line is where the node is declared, or else first used.
	line     int
	declared bool
	label    string
	point    graph.Point
	placed   placement
}

type placement uint8

const (
	unplaced placement = iota
	onPlane
	onEarth
)

type edge struct {
	from, to graph.Vertex
	line     int32
	// cost is the value of the attribute at field, which has that rank.
	field, rank int32
	cost        string
}

// nodeDraft is a node that is still being read.
type nodeDraft struct {
	id, label, name           string
	x, y, longitude, latitude string
	// yDown says that y is a screen's.
	yDown bool
}

func (d *nodeDraft) set(key, value string) {
	switch strings.ToLower(key) {
	case "label":
		d.label = value
	case "name":
		d.name = value
	case "x":
		d.x = value
	case "y":
		d.y = value
	case "longitude", "lon", "long", "lng":
		d.longitude = value
	case "latitude", "lat":
		d.latitude = value
	}
}

func newAttributed(o Options) *attributed {
	return &attributed{options: o, ids: graph.Network{Limits: o.Limits}, fieldIndex: map[string]int{}}
}

func (a *attributed) mention(id string, line int) (graph.Vertex, error) {
	v, err := a.ids.Vertex(id)
	if err == nil && int(v) == len(a.nodes) {
		a.nodes = append(a.nodes, node{line: line})
	}
	return v, err
}

func (a *attributed) addNode(d *nodeDraft, line int) error {
	if d.id == "" {
		return errors.New("a node has no id")
	}
	v, err := a.mention(d.id, line)
	if err != nil {
		return err
	}
	if a.nodes[v].declared {
		return fmt.Errorf("the node id %.80q is already used on line %d", d.id, a.nodes[v].line)
	}
	n := node{line: line, declared: true, label: cmp.Or(d.label, d.name, d.id)}
	point, ok := parsePoint(d.longitude, d.latitude)
	if ok && math.Abs(point.X) <= 360 && math.Abs(point.Y) <= 90 {
		n.point, n.placed = point, onEarth
	} else if point, ok = parsePoint(d.x, d.y); ok {
		if d.yDown {
			point.Y = -point.Y
		}
		n.point, n.placed = point, onPlane
	}
	a.nodes[v] = n
	return nil
}

// setEdge notes an attribute of an edge that is still being read.
func (a *attributed) setEdge(e *edge, key, value string) error {
	at, known := a.fieldIndex[key]
	if !known {
		if at = len(a.fields); at >= limits.MaxColumns {
			return fmt.Errorf("the edges have more than %d attributes", limits.MaxColumns)
		}
		a.fieldIndex[key] = at
		a.fields = append(a.fields, field{name: key, numeric: isNumber(value) && key != "id" && key != "key"})
		a.ranks = append(a.ranks, costRank(key, a.options.Cost))
	}
	rank := int32(a.ranks[at])
	if rank > 0 && rank == e.rank && value != e.cost && e.field == int32(at) {
		return fmt.Errorf("the edge has %.80q twice", key)
	}
	if rank > e.rank {
		e.rank, e.field, e.cost = rank, int32(at), value
	}
	return nil
}

func (a *attributed) addEdge(e edge, source, target string, line int) (err error) {
	if source == "" || target == "" {
		return errors.New("an edge needs a source and a target")
	}
	if most := a.options.Limits.Edges; len(a.edges) >= most {
		return fmt.Errorf("the graph has more than %d edges", most)
	}
	if e.from, err = a.mention(source, line); err != nil {
		return err
	}
	if e.to, err = a.mention(target, line); err != nil {
		return err
	}
	if len(a.edges) == cap(a.edges) {
		a.edges = slices.Grow(a.edges, len(a.edges))
	}
	e.line = int32(line)
	a.edges = append(a.edges, e)
	return nil
}

func (a *attributed) network() (*graph.Network, error) {
	if len(a.nodes) == 0 {
		return nil, errors.New("the graph has no nodes")
	}
	network := &graph.Network{Limits: a.options.Limits}
	if err := a.nameNodes(network); err != nil {
		return nil, err
	}
	a.placeNodes(network)
	if len(a.edges) == 0 {
		return network, nil
	}
	chosen, err := chooseCost(a.fields, a.options.Cost, network.Geographic)
	if err != nil {
		return nil, err
	}
	network.Links = make([]graph.Link, len(a.edges))
	for i, e := range a.edges {
		network.Links[i] = graph.Link{From: e.from, To: e.to}
		if chosen == noField {
			continue
		}
		if network.Links[i].Cost, err = a.cost(e, chosen, network); err != nil {
			return nil, atLine(int(e.line), err)
		}
	}
	if chosen == noField {
		err = computeCosts(network, a.options.Cost)
	}
	return network, err
}

func (a *attributed) cost(e edge, chosen int, network *graph.Network) (decimal.Number, error) {
	if e.rank == 0 || int(e.field) != chosen {
		return decimal.Number{}, fmt.Errorf("the edge from %.80q to %.80q has no %.80q; add it, or %s",
			network.Names[e.from], network.Names[e.to], a.fields[chosen].name, costChoices(a.fields, network.Geographic))
	}
	return parseCost(strings.TrimSpace(e.cost))
}

// nameNodes names each node by its label, and by "label#id" where labels repeat.
func (a *attributed) nameNodes(network *graph.Network) error {
	uses := make(map[string]int, len(a.nodes))
	for v, n := range a.nodes {
		if !n.declared {
			return fmt.Errorf("line %d: an edge ends at %.80q, which is the id of no node", n.line, a.ids.Names[v])
		}
		uses[n.label]++
	}
	// Ids serve as names too, unless some id could be taken for another node's label.
	idsAreClear := true
	for v, id := range a.ids.Names {
		idsAreClear = idsAreClear && (uses[id] == 0 || a.nodes[v].label == id)
	}
	network.Aliases = map[string][]string{}
	for v, n := range a.nodes {
		name, id := n.label, a.ids.Names[v]
		if uses[n.label] > 1 {
			name += "#" + id
			network.Aliases[n.label] = append(network.Aliases[n.label], name)
		}
		if added, err := network.Vertex(name); err != nil {
			return atLine(n.line, err)
		} else if int(added) != v {
			return fmt.Errorf("line %d: two nodes would be named %.80q; change a label", n.line, name)
		}
		if idsAreClear && id != n.label {
			network.Aliases[id] = network.Names[v : v+1 : v+1]
		}
	}
	return nil
}

// placeNodes uses longitudes and latitudes if there are any, and never mixes them with a plane's coordinates.
func (a *attributed) placeNodes(network *graph.Network) {
	best := onPlane
	for _, n := range a.nodes {
		best = max(best, n.placed)
	}
	network.Geographic = best == onEarth
	for v, n := range a.nodes {
		if n.placed == best {
			place(network, network.Names[v], n.point)
		}
	}
}
