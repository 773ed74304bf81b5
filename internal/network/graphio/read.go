package graphio

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// Options say how to read a file.
type Options struct {
	// Cost is the attribute or column that holds an edge's cost, or "hops" or "geo".
	// It may be empty when the file makes it clear.
	Cost string
	// Limits is checked before anything is allocated. Its zero value means limits.Local.
	Limits limits.Input
}

// Read parses a graph file, which may be compressed. Errors begin with name.
func Read(name string, data []byte, o Options) (*graph.Network, error) {
	o.Limits = cmp.Or(o.Limits, limits.Local)
	data, err := Unpack(name, data, o.Limits.UnpackedBytes)
	if err != nil {
		return nil, err
	}
	if data, err = Text(name, data); err != nil {
		return nil, err
	}
	text := string(data)
	network, err := detect(text)(text, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for i, warning := range network.Warnings {
		network.Warnings[i] = name + ": " + warning
	}
	return network, nil
}

func atLine(line int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", line, err)
}

func warnf(network *graph.Network, format string, args ...any) {
	network.Warnings = append(network.Warnings, fmt.Sprintf(format, args...))
}

var errDirected = errors.New("the graph has directed arcs; only undirected edges can be solved")

// Unpack undoes gzip, up to most bytes, and returns any other data as it is.
func Unpack(name string, data []byte, most int64) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	// A first pass only counts, so that a bomb is refused without being held in memory.
	size, err := gunzip(io.Discard, data, most)
	if err != nil {
		return nil, fmt.Errorf("%s: damaged gzip data: %w", name, err)
	}
	if size > most {
		return nil, fmt.Errorf("%s: unpacks to more than %d bytes", name, most)
	}
	out := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = gunzip(out, data, most)
	return out.Bytes(), err
}

func gunzip(to io.Writer, data []byte, most int64) (int64, error) {
	unpacker, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(to, io.LimitReader(unpacker, most+1))
}
