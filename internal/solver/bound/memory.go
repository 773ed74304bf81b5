package bound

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

// MemoryEstimate returns the bytes that a Search of so many arcs needs at its peak, garbage included.
func MemoryEstimate(arcs int64, threads int) int64 {
	const perArc, perEntry = 300, 24
	// Each further thread works on a node of its own, which has lost most of the arcs.
	node := perArc*arcs + perEntry*entryLimit(arcs)
	return node + node/4*int64(threads-1) + 2*openBytesLimit(arcs)
}
