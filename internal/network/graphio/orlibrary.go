package graphio

import (
	"errors"
	"fmt"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// readORLibrary reads Beasley's Steiner files: the numbers of vertices and edges, a line for
// each edge, the number of terminals, and the terminals.
func readORLibrary(text string, o Options) (*graph.Network, error) {
	network, s := &graph.Network{Limits: o.Limits}, &wordScanner{lineScanner: lineScanner{rest: text}}
	word, _ := s.word()
	vertices, err := count("vertices", word, o.Limits.Vertices)
	if err != nil {
		return nil, atLine(s.line, err)
	}
	if err := orLibraryEdges(network, vertices, s); err != nil {
		return nil, atLine(s.line, err)
	}
	if err := orLibraryTerminals(network, vertices, s); err != nil {
		return nil, atLine(s.line, err)
	}
	// Vertices are made last, so that a false count costs no memory.
	if err := network.Number(1, vertices); err != nil {
		return nil, err
	}
	return network, overrideCosts(network, o.Cost)
}

func orLibraryEdges(network *graph.Network, vertices int, s *wordScanner) error {
	word, _ := s.word()
	edges, err := count("edges", word, network.Limits.Edges)
	if err != nil {
		return err
	}
	var words []string
	for found := range edges {
		line, _ := s.nextFilled()
		if words = firstWords(words, line); len(words) != 3 {
			return fmt.Errorf("the first line declares %d edges of two vertices and a cost, but there are %d; is the file cut short?", edges, found)
		}
		if err := joinNumbered(network, vertices, words); err != nil {
			return err
		}
	}
	return nil
}

// joinNumbered adds the edge in three words: two vertices, counted from 1, and a cost.
func joinNumbered(network *graph.Network, vertices int, words []string) error {
	from, err := numberedVertex(words[0], 1, vertices)
	if err != nil {
		return err
	}
	to, err := numberedVertex(words[1], 1, vertices)
	if err != nil {
		return err
	}
	cost, err := parseCost(words[2])
	if err != nil {
		return err
	}
	return network.Join(from, to, cost)
}

func orLibraryTerminals(network *graph.Network, vertices int, s *wordScanner) error {
	word, ok := s.word()
	if !ok {
		return errors.New("the file ends before the number of terminals; is it cut short?")
	}
	if s.pending != "" {
		return fmt.Errorf("expected only the number of terminals, after the %d edges that the first line declares", len(network.Links))
	}
	terminals, err := count("terminals", word, vertices)
	if err != nil {
		return err
	}
	for found := range terminals {
		if word, ok = s.word(); !ok {
			return fmt.Errorf("the file declares %d terminals but has %d; is it cut short?", terminals, found)
		}
		name, err := numberedName(word, vertices)
		if err != nil {
			return err
		}
		network.Terminals = append(network.Terminals, name)
	}
	if _, more := s.word(); more {
		return fmt.Errorf("the file declares %d terminals but has more", terminals)
	}
	return nil
}
