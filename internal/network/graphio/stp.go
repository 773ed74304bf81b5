package graphio

import (
	"errors"
	"fmt"
	"strings"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// stpMagic begins a SteinLib file. Its dialects change the last digit.
const stpMagic = "33d3294"

const undeclared = -1

// stpReader reads SteinLib's format: sections of lines that each begin with a keyword.
type stpReader struct {
	network graph.Network
	section string
	// What the file says it holds, to be compared with what it does hold.
	nodes, edges, terminals int
}

func readSTP(text string, o Options) (*graph.Network, error) {
	r := &stpReader{network: graph.Network{Limits: o.Limits}, nodes: undeclared, edges: undeclared, terminals: undeclared}
	r.network.Reserve(strings.Count(text, "\nE "))
	number, ended := 0, false
	var words []string
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if words = firstWords(words, line); len(words) == 0 {
			continue
		}
		keyword := strings.ToLower(words[0])
		if ended = keyword == "eof"; ended {
			break
		}
		if err := r.line(keyword, words[1:]); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if r.section != "" {
		return nil, fmt.Errorf("line %d: the file ends inside section %q; is it cut short?", number, r.section)
	}
	if r.nodes == undeclared {
		return nil, errors.New("there is no Graph section with a Nodes line")
	}
	if !ended && len(r.network.Terminals) == 0 {
		return nil, fmt.Errorf("line %d: the file ends without terminals or EOF; is it cut short?", number)
	}
	// Vertices are made last, so that a false count costs no memory.
	if err := r.network.Number(1, r.nodes); err != nil {
		return nil, err
	}
	return &r.network, overrideCosts(&r.network, o.Cost)
}

func (r *stpReader) line(keyword string, args []string) error {
	switch {
	case r.section == "":
		return r.openSection(keyword, args)
	case keyword == "end":
		return r.closeSection()
	case keyword == "section":
		return fmt.Errorf("section %q has no END", r.section)
	case r.section == "graph":
		return r.graphLine(keyword, args)
	case r.section == "terminals":
		return r.terminalLine(keyword, args)
	case r.section == "coordinates":
		r.coordinates(keyword, args)
	}
	return nil
}

func (r *stpReader) openSection(keyword string, args []string) error {
	if strings.HasPrefix(keyword, stpMagic) {
		return nil
	}
	if keyword != "section" || len(args) == 0 {
		return fmt.Errorf("expected SECTION and a name, found %.40q", keyword)
	}
	switch r.section = strings.ToLower(args[0]); r.section {
	case "comment", "comments", "graph", "terminals", "coordinates", "tree":
		return nil
	}
	// Other sections add degrees, weights or budgets: skipping one would solve another problem.
	return fmt.Errorf("section %.40q belongs to another kind of problem", args[0])
}

func (r *stpReader) closeSection() error {
	section := r.section
	r.section = ""
	if found := len(r.network.Links); section == "graph" && r.edges != undeclared && r.edges != found {
		return fmt.Errorf("the section declares %d edges but has %d", r.edges, found)
	}
	if found := len(r.network.Terminals); section == "terminals" && r.terminals != undeclared && r.terminals != found {
		return fmt.Errorf("the section declares %d terminals but has %d", r.terminals, found)
	}
	return nil
}

func (r *stpReader) graphLine(keyword string, args []string) (err error) {
	switch keyword {
	case "nodes":
		if r.nodes != undeclared {
			return errors.New("a second Nodes line")
		}
		r.nodes, err = count(keyword, strings.Join(args, " "), r.network.Limits.Vertices)
		return err
	case "edges":
		r.edges, err = count(keyword, strings.Join(args, " "), r.network.Limits.Edges)
		return err
	case "e":
		return r.edge(args)
	case "arcs", "a":
		return errDirected
	case "root":
		return r.site(keyword, args)
	case "budget":
		return errors.New("the graph has a budget; collecting revenue within a budget is another kind of problem")
	case "hoplimit":
		r.network.Warnings = []string{"the file's HopLimit is not used; the hop limit is --max-depth, or spec.maxDepth"}
		return nil
	}
	return fmt.Errorf("unknown keyword %.40q in the Graph section", keyword)
}

func (r *stpReader) edge(args []string) error {
	if len(args) != 3 {
		return fmt.Errorf("an edge is two nodes and a cost, but this one has %d values", len(args))
	}
	if r.nodes == undeclared {
		return errNoNodes
	}
	return joinNumbered(&r.network, r.nodes, args)
}

var errNoNodes = errors.New("a node is used before the Nodes line")

func (r *stpReader) terminalLine(keyword string, args []string) (err error) {
	switch keyword {
	case "terminals":
		r.terminals, err = count(keyword, strings.Join(args, " "), r.network.Limits.Vertices)
		return err
	case "tp", "rootp":
		return errors.New("terminals have prizes; prize-collecting is another kind of problem")
	case "t", "root":
		return r.site(keyword, args)
	}
	return fmt.Errorf("unknown keyword %.40q in the Terminals section", keyword)
}

func (r *stpReader) node(text string) (string, error) {
	if r.nodes == undeclared {
		return "", errNoNodes
	}
	return numberedName(text, r.nodes)
}

func (r *stpReader) site(keyword string, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("expected one node, found %d values", len(args))
	}
	name, err := r.node(args[0])
	switch {
	case err != nil:
		return err
	case keyword == "root" && r.network.Root != "" && r.network.Root != name:
		return errors.New("a second root")
	case keyword == "root":
		r.network.Root = name
	case len(r.network.Terminals) >= r.network.Limits.Vertices:
		return fmt.Errorf("more than %d terminals", r.network.Limits.Vertices)
	default:
		r.network.Terminals = append(r.network.Terminals, name)
	}
	return nil
}

// coordinates keeps positions in a plane. They only serve drawings, so other lines are passed over.
func (r *stpReader) coordinates(keyword string, args []string) {
	if keyword != "dd" || len(args) != 3 {
		return
	}
	name, err := r.node(args[0])
	if point, ok := parsePoint(args[1], args[2]); ok && err == nil {
		place(&r.network, name, point)
	}
}
