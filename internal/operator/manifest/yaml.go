package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"go.yaml.in/yaml/v3"
)

// maxNesting is far deeper than any manifest, and stops an anchor that contains itself.
const maxNesting = 64

// eachDocument passes the JSON form of each YAML document to visit.
func eachDocument(text []byte, visit func(data []byte) error) error {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		data, err := toJSON(&document, len(text))
		if err != nil {
			return err
		}
		if err := visit(data); err != nil {
			return fmt.Errorf("the document at line %d: %w", document.Line, err)
		}
	}
}

// toJSON converts YAML 1.2, in which NO is a name. Unlike the usual conversion, it never passes
// a number through float64. size is that of the source, which bounds what aliases may add.
func toJSON(node *yaml.Node, size int) ([]byte, error) {
	c := converter{limit: 1<<20 + 16*size}
	err := c.convert(node, "", 0)
	return c.out, err
}

type converter struct {
	out   []byte
	limit int
}

func (c *converter) convert(node *yaml.Node, key string, nesting int) error {
	if nesting > maxNesting || len(c.out) > c.limit {
		return fmt.Errorf("line %d: nested too deeply, or aliases repeat too much", node.Line)
	}
	switch node.Kind {
	case yaml.DocumentNode:
		return c.convert(node.Content[0], key, nesting+1)
	case yaml.AliasNode:
		return c.convert(node.Alias, key, nesting+1)
	case yaml.SequenceNode:
		c.out = append(c.out, '[')
		for i, item := range node.Content {
			c.separate(i)
			if err := c.convert(item, key, nesting+1); err != nil {
				return err
			}
		}
		c.out = append(c.out, ']')
	case yaml.MappingNode:
		c.out = append(c.out, '{')
		for i := 0; i < len(node.Content); i += 2 {
			c.separate(i)
			name, _ := json.Marshal(node.Content[i].Value)
			c.out = append(append(c.out, name...), ':')
			if err := c.convert(node.Content[i+1], node.Content[i].Value, nesting+1); err != nil {
				return err
			}
		}
		c.out = append(c.out, '}')
	default:
		return c.scalar(node, key)
	}
	return nil
}

func (c *converter) separate(position int) {
	if position > 0 {
		c.out = append(c.out, ',')
	}
}

// switches are the boolean fields, where yes and no mean what they do to kubectl.
var switches = []string{"spanning", "suspend", "presolve"}

func (c *converter) scalar(node *yaml.Node, key string) error {
	var value any = node.Value
	switch tag := node.ShortTag(); {
	case tag == "!!null":
		value = nil
	case tag == "!!bool", node.Style == 0 && slices.Contains(switches, key):
		var on bool
		if err := node.Decode(&on); err != nil {
			return fmt.Errorf("line %d: %s must be true or false, not %.40q", node.Line, key, node.Value)
		}
		value = on
	case (tag == "!!int" || tag == "!!float") && json.Valid([]byte(node.Value)):
		value = json.RawMessage(node.Value)
	case tag == "!!int":
		// kubectl reads 010 as 8. Agreeing would misread it, and disagreeing would solve another problem.
		return fmt.Errorf("line %d: write %.40s as a plain decimal number, or quote it", node.Line, node.Value)
	}
	text, err := json.Marshal(value)
	c.out = append(c.out, text...)
	return err
}
