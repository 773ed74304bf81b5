package layered_test

import (
	"testing"

	"github.com/steiner-operator/steiner/internal/solver/core"
	"github.com/steiner-operator/steiner/internal/solver/layered"
)

func TestCountCoversTheNodesBetweenFarApartLengths(t *testing.T) {
	const long = 1000
	arcs := []core.Arc{{Tail: 0, Head: 1, Cost: 2, Length: 1}, {Tail: 0, Head: 1, Cost: 1, Length: long}}
	p, _ := core.New(0, []bool{true, true}, []int64{long, long}, arcs)
	windows := layered.NewWindows(p)
	if g := windows.Unroll(); len(g.Arcs) != 2 || windows.Count() != int64(len(g.Nodes)) {
		t.Errorf("counted %d for %d arcs and %d nodes", windows.Count(), len(g.Arcs), len(g.Nodes))
	}
}
