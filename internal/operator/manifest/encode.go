package manifest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"regexp"

	"go.yaml.in/yaml/v3"
)

// WriteYAML writes each value's JSON form as a YAML document. Fields keep their order and
// numbers their digits, and a string stays one in YAML 1.1 too, where NO would be false.
func WriteYAML(w io.Writer, values ...any) error {
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	encoder.CompactSeqIndent()
	for _, value := range values {
		text, err := json.Marshal(value)
		if err != nil {
			return err
		}
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		node, err := nextNode(decoder)
		if err != nil {
			return err
		}
		if err := encoder.Encode(node); err != nil {
			return err
		}
	}
	return encoder.Close()
}

var (
	plainWord = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_./-]*$`)
	keyword   = regexp.MustCompile(`(?i)^(y|n|yes|no|on|off|true|false|null)$`)
)

func nextNode(decoder *json.Decoder) (*yaml.Node, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case json.Delim:
		return collection(decoder, token)
	case string:
		node := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: token}
		if !plainWord.MatchString(token) || keyword.MatchString(token) {
			node.Style = yaml.DoubleQuotedStyle
		}
		return node, nil
	case nil:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}, nil
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(token)}, nil
}

// collection writes edges, and short lists of scalars, on one line.
func collection(decoder *json.Decoder, opening json.Delim) (*yaml.Node, error) {
	node := &yaml.Node{Kind: yaml.SequenceNode}
	for decoder.More() {
		item, err := nextNode(decoder)
		if err != nil {
			return nil, err
		}
		node.Content = append(node.Content, item)
	}
	const shortList = 16
	oneLine := len(node.Content) > 0 && len(node.Content) <= shortList && node.Content[0].Kind == yaml.ScalarNode
	if opening == '{' {
		node.Kind, oneLine = yaml.MappingNode, oneLine && node.Content[0].Value == "from"
	}
	// Go's types have kind first, and people have apiVersion.
	if c := node.Content; opening == '{' && len(c) >= 4 && c[0].Value == "kind" && c[2].Value == "apiVersion" {
		c[0], c[1], c[2], c[3] = c[2], c[3], c[0], c[1]
	}
	if oneLine {
		node.Style = yaml.FlowStyle
	}
	_, err := decoder.Token()
	return node, err
}
