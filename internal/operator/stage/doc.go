// Package stage holds what has been read of the stage that a run is in, embedding
// or sampling: the opened input, each shard's verified report, and a QPU's
// handoff and journal. All of it can be read again from the API server.
package stage
