package sapi

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/steiner-operator/steiner/internal/limits"
)

// Answer holds a problem's samples. Rows, Occurrences and Energies have the same length.
type Answer struct {
	// Qubits are the active qubits, in the order of each row's columns.
	Qubits []int
	// Rows are the samples: true is +1, and false is -1. In a QUBO they are 1 and 0.
	Rows        [][]bool
	Occurrences []int
	Energies    []float64
	Timing      Timing
}

// Reads returns the number of samples, repeats included.
func (a *Answer) Reads() int {
	reads := 0
	for _, n := range a.Occurrences {
		reads += n
	}
	return reads
}

// Timing is what a problem took on the QPU, in microseconds.
type Timing struct {
	// Access is what is billed: Programming plus Sampling.
	Access                 float64 `json:"qpu_access_time"`
	Programming            float64 `json:"qpu_programming_time"`
	Sampling               float64 `json:"qpu_sampling_time"`
	AnnealPerSample        float64 `json:"qpu_anneal_time_per_sample"`
	ReadoutPerSample       float64 `json:"qpu_readout_time_per_sample"`
	DelayPerSample         float64 `json:"qpu_delay_time_per_sample"`
	AccessOverhead         float64 `json:"qpu_access_overhead_time"`
	PostProcessing         float64 `json:"total_post_processing_time"`
	PostProcessingOverhead float64 `json:"post_processing_overhead_time"`
}

// AccessTime returns Access as a duration.
func (t Timing) AccessTime() time.Duration { return microseconds(t.Access) }

// microseconds converts a time, and clamps it so that sums of absurd values cannot wrap.
func microseconds(us float64) time.Duration {
	const ceiling = 1000 * time.Hour
	if ns := us * 1e3; ns < float64(ceiling) {
		return time.Duration(math.Round(max(ns, 0)))
	}
	return ceiling
}

// AnswerData is an answer in the "qp" format. Numbers are little-endian.
type AnswerData struct {
	Format       string `json:"format"`
	NumVariables int    `json:"num_variables"`
	// ActiveVariables and NumOccurrences hold int32 values, and Energies float64 values.
	ActiveVariables []byte `json:"active_variables"`
	NumOccurrences  []byte `json:"num_occurrences"`
	Energies        []byte `json:"energies"`
	// Solutions packs each row into whole bytes, most significant bit first.
	Solutions []byte `json:"solutions"`
	Timing    Timing `json:"timing"`
}

// EncodeAnswer encodes an answer of a solver whose index space has numQubits qubits.
func EncodeAnswer(a *Answer, numQubits int) *AnswerData {
	stride := (len(a.Qubits) + 7) / 8
	d := &AnswerData{
		Format: formatQP, NumVariables: numQubits, Timing: a.Timing,
		ActiveVariables: packInts(a.Qubits), NumOccurrences: packInts(a.Occurrences),
		Energies: make([]byte, 0, 8*len(a.Rows)), Solutions: make([]byte, stride*len(a.Rows)),
	}
	for r, row := range a.Rows {
		d.Energies = appendFloat(d.Energies, a.Energies[r])
		for c, up := range row {
			if up {
				d.Solutions[r*stride+c/8] |= 0x80 >> (c % 8)
			}
		}
	}
	return d
}

// Decode unpacks an answer, and refuses one whose parts do not agree.
func (d *AnswerData) Decode() (*Answer, error) {
	if err := d.checkSizes(); err != nil {
		return nil, err
	}
	rows, columns := len(d.Energies)/8, len(d.ActiveVariables)/4
	a := &Answer{
		Qubits: make([]int, columns), Rows: make([][]bool, rows),
		Occurrences: make([]int, rows), Energies: make([]float64, rows), Timing: d.Timing,
	}
	seen := make(map[int]bool, columns)
	for c := range columns {
		q := intAt(d.ActiveVariables, c)
		if q < 0 || q >= d.NumVariables || seen[q] {
			return nil, fmt.Errorf("the answer's qubit %d is repeated or out of range", q)
		}
		a.Qubits[c], seen[q] = q, true
	}
	spins, stride := make([]bool, rows*columns), (columns+7)/8
	for r := range rows {
		a.Energies[r], a.Occurrences[r] = floatAt(d.Energies, r), 1
		if len(d.NumOccurrences) > 0 {
			a.Occurrences[r] = intAt(d.NumOccurrences, r)
		}
		if a.Occurrences[r] < 1 || !finite(a.Energies[r]) {
			return nil, fmt.Errorf("the answer's row %d has energy %g and %d occurrences", r, a.Energies[r], a.Occurrences[r])
		}
		a.Rows[r], spins = spins[:columns:columns], spins[columns:]
		for c := range columns {
			a.Rows[r][c] = d.Solutions[r*stride+c/8]&(0x80>>(c%8)) != 0
		}
	}
	return a, nil
}

func (d *AnswerData) checkSizes() error {
	rows, columns := len(d.Energies)/8, len(d.ActiveVariables)/4
	switch {
	case d.Format != formatQP:
		return errors.New(`the answer's format is not "qp"`)
	case len(d.Energies)%8 != 0 || len(d.ActiveVariables)%4 != 0:
		return errors.New("the answer's energies or active_variables end inside a number")
	case rows > limits.MaxAnswerRows || columns > limits.MaxQubits || int64(rows)*int64(columns) > limits.MaxAnswerSpins:
		return fmt.Errorf("the answer is too large: %d rows of %d qubits", rows, columns)
	case len(d.Solutions) != rows*((columns+7)/8):
		return fmt.Errorf("the answer has %d bytes of solutions for %d rows of %d qubits", len(d.Solutions), rows, columns)
	case len(d.NumOccurrences) != 0 && len(d.NumOccurrences) != 4*rows:
		return fmt.Errorf("the answer has %d bytes of num_occurrences for %d rows", len(d.NumOccurrences), rows)
	case rows == 0 && columns > 0:
		return errors.New("the answer has no rows")
	}
	return nil
}

func packInts(values []int) []byte {
	data := make([]byte, 0, 4*len(values))
	for _, v := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func intAt(data []byte, i int) int { return int(int32(binary.LittleEndian.Uint32(data[4*i:]))) }
