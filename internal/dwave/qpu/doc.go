// Package qpu samples a QUBO on a D-Wave solver: it embeds the model, sends the embedded problem,
// and turns the answers back into samples of the model.
//
// QPU time costs money, so a Session writes down each problem before it sends it. A session that
// starts from that Journal collects what was sent and never sends it again.
//
// This package is checked against recorded traffic and an emulator only, never against a QPU.
package qpu
