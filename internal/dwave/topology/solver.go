package topology

import (
	"encoding/json"
	"errors"
	"fmt"
)

// ReadSolver returns the working graph in a solver's definition, as the Solver API serves it.
// It also takes the definition's properties alone, and a definition under the key "solver".
func ReadSolver(data []byte) (*Graph, error) {
	type level struct {
		Solver     *level  `json:"solver"`
		Properties *level  `json:"properties"`
		Topology   Shape   `json:"topology"`
		NumQubits  int     `json:"num_qubits"`
		Qubits     []int   `json:"qubits"`
		Couplers   [][]int `json:"couplers"`
	}
	var l level
	if err := json.Unmarshal(data, &l); err != nil {
		return nil, fmt.Errorf("not a solver's definition: %w", err)
	}
	if l.Solver != nil {
		l = *l.Solver
	}
	if l.Properties != nil {
		l = *l.Properties
	}
	if l.NumQubits == 0 || l.Qubits == nil || l.Couplers == nil {
		return nil, errors.New("not a QPU solver's definition: it needs the properties num_qubits, qubits and couplers")
	}
	couplers := make([][2]int, len(l.Couplers))
	for i, c := range l.Couplers {
		if len(c) != 2 {
			return nil, fmt.Errorf("coupler number %d has %d ends", i+1, len(c))
		}
		couplers[i] = [2]int(c)
	}
	return Working(l.Topology, l.NumQubits, l.Qubits, couplers)
}
