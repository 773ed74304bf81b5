package bound

import (
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

// Memory limits follow the size of the graph searched, so that MemoryEstimate can.
const (
	// The rows of a subproblem have at most this many entries, for each arc and in all.
	entriesPerArc, maxEntries = 200, 8 << 20
	// Above this many bytes of open nodes, for each arc and in all, the search goes depth
	// first and so stops adding to them.
	openBytesPerArc, maxOpenBytes = 8 << 10, 64 << 20
)

func entryLimit(arcs int64) int64     { return min(entriesPerArc*(arcs+100), maxEntries) }
func openBytesLimit(arcs int64) int64 { return min(openBytesPerArc*(arcs+100), maxOpenBytes) }

// MemoryEstimate returns the bytes that a Prover needs at its peak, garbage included.
func MemoryEstimate(in *graph.Instance) int64 {
	spans := layered.UsefulSpans(in, in.Adjacency())
	arcs := layered.Count(spans)
	if arcs > MaxLayeredArcs {
		arcs = int64(len(spans))
	}
	const perArc, perEntry = 250, 24
	return perArc*arcs + perEntry*entryLimit(arcs) + 2*openBytesLimit(arcs)
}
