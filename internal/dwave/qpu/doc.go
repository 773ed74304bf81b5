// Package qpu samples a QUBO on a D-Wave solver: it embeds the model, sends the embedded problem,
// and turns the answers back into samples of the model.
//
// QPU time costs money, so a Session writes down each problem before it sends it. A session that
// starts from that Journal collects what was sent and never sends it again, even if another
// release wrote it. A Policy says when CPUs answer in place of the QPU.
//
// This package is checked against recorded traffic and an emulator only, never against a QPU.
package qpu
