// Package run is the contract between the AnnealJob controller and its workers:
// the task in a pod's arguments, the ConfigMaps that hold the frozen input,
// each shard's report and a QPU's embedding and journal, and the names of all these.
//
// A worker and its controller may come from different releases, so every
// payload carries a format version. Neither side trusts what it reads.
package run
