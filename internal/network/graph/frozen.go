package graph

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/steiner-operator/steiner/internal/limits"
)

// frozenVersion is the first byte of a frozen instance. The rest is a gzip stream of varints.
const frozenVersion = 1

// Digest identifies the instance. It does not depend on the compressor, so it is the same in
// every build.
func (in *Instance) Digest() string {
	sum := sha256.Sum256(in.encode())
	return hex.EncodeToString(sum[:])
}

// MarshalBinary freezes the instance in a compact, versioned form.
func (in *Instance) MarshalBinary() ([]byte, error) {
	out := bytes.NewBuffer([]byte{frozenVersion})
	packer := gzip.NewWriter(out)
	if _, err := packer.Write(in.encode()); err != nil {
		return nil, err
	}
	if err := packer.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// encode writes sorted lists as differences, a column at a time, which is what packs best.
func (in *Instance) encode() []byte {
	var out []byte
	put := func(value int64) { out = binary.AppendVarint(out, value) }
	put(int64(in.Vertices()))
	for _, name := range in.Names {
		put(int64(len(name)))
		out = append(out, name...)
	}
	put(int64(in.Scale))
	put(int64(in.Root))
	put(int64(in.MaxDepth))

	put(int64(len(in.Terminals)))
	previous := None
	for _, t := range in.Terminals {
		put(int64(t - previous))
		previous = t
	}

	put(int64(len(in.Edges)))
	var last Edge
	for _, e := range in.Edges {
		if e.U != last.U {
			last.V = e.U
		}
		put(int64(e.U - last.U))
		put(int64(e.V - last.V))
		last = e
	}
	for _, e := range in.Edges {
		put(e.Cost)
	}
	return out
}

// UnmarshalInstance opens what MarshalBinary wrote. It checks everything that an Instance
// promises, so the bytes may come from anywhere.
func UnmarshalInstance(data []byte) (*Instance, error) {
	if len(data) == 0 {
		return nil, errors.New("the frozen instance is empty")
	}
	if data[0] != frozenVersion {
		return nil, fmt.Errorf("the frozen instance has format version %d; this release reads version %d", data[0], frozenVersion)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(data[1:]))
	if err != nil {
		return nil, fmt.Errorf("the frozen instance is damaged: %w", err)
	}
	d := &thawer{source: bufio.NewReader(io.LimitReader(unpacker, limits.MaxUnpackedBytes))}
	in := d.instance()
	if d.err == nil {
		// Only the end of the stream makes gzip check its sum.
		if _, err := d.source.ReadByte(); !errors.Is(err, io.EOF) {
			d.err = errors.Join(errors.New("it does not end where it should"), err)
		}
	}
	if d.err != nil {
		return nil, fmt.Errorf("the frozen instance is damaged: %w", d.err)
	}
	return in, nil
}

// thawer keeps its first error, after which every number reads as zero.
type thawer struct {
	source *bufio.Reader
	err    error
}

func (d *thawer) number(what string, least, most int64) int64 {
	if d.err != nil {
		return 0
	}
	value, err := binary.ReadVarint(d.source)
	if err != nil {
		d.err = fmt.Errorf("reading %s: %w", what, err)
		return 0
	}
	if value < least || value > most {
		d.err = fmt.Errorf("%s is %d, outside %d to %d", what, value, least, most)
		return 0
	}
	return value
}

func (d *thawer) instance() *Instance {
	in := &Instance{}
	vertices := d.number("the vertex count", 1, limits.MaxVertices)
	for i := int64(0); i < vertices && d.err == nil; i++ {
		name := make([]byte, d.number("a name's length", 1, limits.MaxNameBytes))
		if d.err == nil {
			_, d.err = io.ReadFull(d.source, name)
		}
		in.Names = append(in.Names, string(name))
	}
	in.Scale = int(d.number("the scale", 0, maxScale))
	in.Root = Vertex(d.number("the root", 0, vertices-1))
	in.MaxDepth = int(d.number("the hop limit", NoLimit, math.MaxInt64))

	t := int64(None)
	for left := d.number("the terminal count", 0, vertices-1); left > 0 && d.err == nil; left-- {
		if t += d.number("the step to a terminal", 1, vertices-1-t); Vertex(t) == in.Root && d.err == nil {
			d.err = errors.New("the root is among the terminals")
		}
		in.Terminals = append(in.Terminals, Vertex(t))
	}

	var u, v int64
	for left := d.number("the edge count", 0, limits.MaxEdges); left > 0 && d.err == nil; left-- {
		if step := d.number("the step to an edge's first end", 0, vertices-1-u); step > 0 {
			u += step
			v = u
		}
		v += d.number("the step to an edge's second end", 1, vertices-1-v)
		in.Edges = append(in.Edges, Edge{U: Vertex(u), V: Vertex(v)})
	}
	least, most := int64(0), largestCost(in.Vertices())
	if in.Spanning() {
		least = -most
	}
	for i := range in.Edges {
		in.Edges[i].Cost = d.number("a cost", least, most)
	}
	return in
}
