// Package worker is what an annealer pod runs: it reads its run's frozen input,
// solves one shard, and writes checkpoints and the result to that shard's
// ConfigMap. It may be killed at any moment, or run twice at once.
//
// On a QPU, a shard either searches for an embedding or is the one that
// submits. That one records each submission in the run's journal first.
package worker
