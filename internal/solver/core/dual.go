package core

// Dual certifies that every tree costs at least (Value + the reduced costs of its arcs) / Scale.
// Reduced costs are never negative.
type Dual struct {
	Value   int64
	Reduced []int64
	Scale   int64
}

// PlainDual is the certificate that says nothing: the costs themselves.
func PlainDual(g *Digraph, scale int64) Dual {
	d := Dual{Reduced: g.Costs(), Scale: scale}
	for i, cost := range d.Reduced {
		d.Reduced[i] = min(cost, Infinite/scale) * scale
	}
	return d
}

// Bound returns the least whole cost that the certificate allows.
func (d Dual) Bound() int64 {
	if d.Value >= Infinite {
		return Infinite
	}
	return (d.Value + d.Scale - 1) / d.Scale
}

// Slack returns the most that the reduced costs of a tree that costs at most ceiling add up to.
func (d Dual) Slack(ceiling int64) int64 { return min(ceiling, Infinite/d.Scale)*d.Scale - d.Value }
