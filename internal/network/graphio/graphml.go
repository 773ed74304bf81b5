package graphio

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// graphMLReader streams GraphML. encoding/xml expands no entities of a file's own, and fetches nothing.
type graphMLReader struct {
	*attributed
	decoder       *xml.Decoder
	depth, graphs int
	directed      bool
	// keys has the attributes' names, by id.
	keys map[string]string
	// fallback is an edge that has the keys' defaults.
	fallback edge
}

func readGraphML(text string, o Options) (*graph.Network, error) {
	if err := checkAttributeCounts(text); err != nil {
		return nil, err
	}
	r := &graphMLReader{attributed: newAttributed(o), decoder: xml.NewDecoder(strings.NewReader(text)), keys: map[string]string{}}
	// Text has decoded the file already, whatever it declares.
	r.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	_, err := r.children(func(e xml.StartElement) error {
		if e.Name.Local != "graphml" {
			return fmt.Errorf("this is XML, but its root is %.40q, not graphml", e.Name.Local)
		}
		return r.enter(r.topElement)
	})
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: %.200s", syntax.Line,
			strings.Replace(syntax.Msg, "unexpected EOF", "the file ends inside an element; is it cut short?", 1))
	}
	if err != nil {
		return nil, atLine(r.line(), err)
	}
	return r.network()
}

// checkAttributeCounts looks ahead of encoding/xml, which holds all of an element's attributes at once.
func checkAttributeCounts(text string) error {
	offset := 0
	for tag := range strings.SplitSeq(text, "<") {
		if len(tag) > limits.MaxColumns && strings.Count(tag, "=") > limits.MaxColumns {
			return fmt.Errorf("line %d: an element has more than %d attributes", 1+strings.Count(text[:offset], "\n"), limits.MaxColumns)
		}
		offset += len(tag) + 1
	}
	return nil
}

func (r *graphMLReader) line() int {
	line, _ := r.decoder.InputPos()
	return line
}

func (r *graphMLReader) topElement(e xml.StartElement) error {
	switch e.Name.Local {
	case "key":
		return r.key(e)
	case "graph":
		if r.graphs++; r.graphs > 1 {
			return errSecondGraph
		}
		r.directed = attribute(e, "edgedefault") == "directed"
		return r.enter(r.graphElement)
	}
	return r.skip(e)
}

func (r *graphMLReader) key(e xml.StartElement) error {
	if len(r.keys) >= limits.MaxColumns {
		return fmt.Errorf("more than %d keys", limits.MaxColumns)
	}
	id, domain := attribute(e, "id"), cmp.Or(attribute(e, "for"), "all")
	name := cmp.Or(attribute(e, "attr.name"), id)
	r.keys[id] = name
	return r.enter(func(child xml.StartElement) error {
		value, err := r.text(r.skip)
		if err != nil || child.Name.Local != "default" || domain != "edge" && domain != "all" {
			return err
		}
		return r.setEdge(&r.fallback, name, value)
	})
}

func (r *graphMLReader) graphElement(e xml.StartElement) error {
	switch e.Name.Local {
	case "node":
		return r.node(e)
	case "edge":
		return r.edge(e)
	case "hyperedge":
		return errors.New("the graph has hyperedges; only edges with two ends can be solved")
	}
	return r.skip(e)
}

func (r *graphMLReader) node(e xml.StartElement) error {
	draft, line := nodeDraft{id: attribute(e, "id")}, r.line()
	err := r.data(func(key, value string) error {
		draft.set(key, value)
		return nil
	})
	if err != nil {
		return err
	}
	return r.addNode(&draft, line)
}

func (r *graphMLReader) edge(e xml.StartElement) error {
	if directed := attribute(e, "directed"); directed == "true" || directed == "1" || directed == "" && r.directed {
		return errDirected
	}
	var own edge
	line := r.line()
	if err := r.data(func(key, value string) error { return r.setEdge(&own, key, value) }); err != nil {
		return err
	}
	if own.rank < r.fallback.rank {
		own = r.fallback
	}
	return r.addEdge(own, attribute(e, "source"), attribute(e, "target"), line)
}

// data visits the attributes of a node or an edge.
func (r *graphMLReader) data(visit func(key, value string) error) error {
	return r.enter(func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			return errSecondGraph
		}
		value, err := r.text(r.skip)
		if err != nil || e.Name.Local != "data" {
			return err
		}
		id := attribute(e, "key")
		return visit(cmp.Or(r.keys[id], id), value)
	})
}

func (r *graphMLReader) skip(xml.StartElement) error { return r.enter(r.skip) }

// enter visits the children of an element that has just begun. visit must read or skip each.
func (r *graphMLReader) enter(visit func(xml.StartElement) error) error {
	_, err := r.text(visit)
	return err
}

// text is enter, and also returns the element's own text, trimmed.
func (r *graphMLReader) text(visit func(xml.StartElement) error) (string, error) {
	if r.depth++; r.depth > limits.MaxNesting {
		return "", fmt.Errorf("elements are nested more than %d deep", limits.MaxNesting)
	}
	text, err := r.children(visit)
	r.depth--
	return text, err
}

func (r *graphMLReader) children(visit func(xml.StartElement) error) (string, error) {
	var text strings.Builder
	for {
		token, err := r.decoder.Token()
		if errors.Is(err, io.EOF) {
			return "", nil
		} else if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := visit(token); err != nil {
				return "", err
			}
		case xml.CharData:
			if text.Len() > 0 || len(bytes.TrimSpace(token)) > 0 {
				text.Write(token)
			}
		case xml.EndElement:
			return strings.TrimSpace(text.String()), nil
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
