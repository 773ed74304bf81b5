package embed

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	variablesPerCell = 4
	// bulkPerDegree is the qubits that a chain is guessed to need for each qubit's worth of couplers.
	bulkPerDegree = 4
	// roomPerBulk is the qubits that the board covers for each one guessed.
	roomPerBulk = 2
	// evenness weighs an even load against short edges.
	evenness = 0.7
	// The first temperature is for each cell of the board's side.
	boardHot, boardCold = 0.5, 0.3
)

// floorplan puts each variable in a cell of a square board, near its neighbours and with an even
// load on the cells. Rerouting moves a chain only a little at a time, so it cannot untangle a large
// model; annealing points on a board can, at a small part of the cost.
type floorplan struct {
	*problem
	side  int32
	cells [][2]int32 // by variable
	// bulk is a guess at the length of each chain, and load is its sum over each cell.
	bulk, load []float64
	// pull is the cost of each arc per cell of distance, and push that of a cell's squared load.
	pull []float64
	push float64
	// total is the sum of bulk.
	total float64
}

func newFloorplan(p *problem, random *rand.Rand) *floorplan {
	n := p.source.size()
	f := &floorplan{
		problem: p, side: int32(math.Ceil(math.Sqrt(float64(len(p.coupled)) / variablesPerCell))),
		cells: make([][2]int32, n), bulk: make([]float64, n), pull: make([]float64, len(p.reverse)),
	}
	f.load = make([]float64, f.side*f.side)
	qubitDegree := float64(2*len(p.graph.Couplers)) / float64(len(p.graph.Qubits))
	for _, v := range p.coupled {
		degree := float64(len(p.source.of(v)))
		f.bulk[v] = 1 + bulkPerDegree*degree/qubitDegree
		f.total += f.bulk[v]
		f.cells[v] = [2]int32{random.Int32N(f.side), random.Int32N(f.side)}
		*f.loadAt(f.cells[v]) += f.bulk[v]
		for arc := p.source.first[v]; arc < p.source.first[v+1]; arc++ {
			// The links of a variable share one chain, so each counts for less when there are many.
			f.pull[arc] = 1 / math.Sqrt(max(degree, float64(len(p.source.of(p.source.heads[arc])))))
		}
	}
	meanBulk := f.total / float64(len(p.coupled))
	f.push = evenness / (meanBulk * meanBulk)
	return f
}

func (f *floorplan) loadAt(cell [2]int32) *float64 { return &f.load[cell[0]*f.side+cell[1]] }

func (f *floorplan) anneal(ctx context.Context, random *rand.Rand, sweeps int) {
	reach := float64(f.side)
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		temperature := geometric(boardHot*float64(f.side), boardCold, float64(i)/float64(sweeps))
		accepted, r := 0, int32(reach)
		for _, v := range f.coupled {
			to := f.cells[v]
			for axis := range to {
				to[axis] = min(max(to[axis]+random.Int32N(2*r+1)-r, 0), f.side-1)
			}
			if f.change(v, to) <= temperature*random.ExpFloat64() {
				*f.loadAt(f.cells[v]) -= f.bulk[v]
				*f.loadAt(to) += f.bulk[v]
				f.cells[v] = to
				accepted++
			}
		}
		// The reach adapts so that about a third of the moves are accepted.
		reach = min(max(reach*(2.0/3+float64(accepted)/float64(len(f.coupled))), 1), float64(f.side))
	}
}

// change returns what it would cost to move v to another cell.
func (f *floorplan) change(v int32, to [2]int32) float64 {
	distance := func(a, b [2]int32) int32 { return max(a[0]-b[0], b[0]-a[0]) + max(a[1]-b[1], b[1]-a[1]) }
	from := f.cells[v]
	cost := 2 * f.push * f.bulk[v] * (*f.loadAt(to) + f.bulk[v] - *f.loadAt(from))
	for arc := f.source.first[v]; arc < f.source.first[v+1]; arc++ {
		other := f.cells[f.source.heads[arc]]
		cost += f.pull[arc] * float64(distance(to, other)-distance(from, other))
	}
	return cost
}

// seed lays the board over the middle of the graph, large enough for the chains, and starts each
// chain on a qubit of its cell. It leaves out a variable whose cell has no qubit.
func (f *floorplan) seed(m *mover) {
	lines := float64(f.lines)
	width := lines * min(1, math.Sqrt(roomPerBulk*f.total/float64(len(f.region))))
	cell := func(position float64) int32 {
		return int32(math.Floor((position - (lines-width)/2) / width * float64(f.side)))
	}
	qubits := map[[2]int32][]int32{}
	for _, q := range f.region {
		s, _ := f.graph.Segment(int(q))
		at := [2]int32{cell(float64(s.Line) + 0.5), cell(float64(s.From+s.To) / 2)}
		if s.Horizontal {
			at[0], at[1] = at[1], at[0]
		}
		qubits[at] = append(qubits[at], q)
	}
	for _, v := range f.coupled {
		if choices := qubits[f.cells[v]]; len(choices) > 0 {
			m.add(v, choices[m.random.IntN(len(choices))], none)
		}
	}
}
