package reduce

import "github.com/steiner-operator/steiner/internal/solver/core"

// replaceable reports whether the leaves can be joined for less than the fragment weighs.
func (f *fragment) replaceable(grown int) bool {
	var room [maxTreeSize]uint8
	leaves := room[:0]
	for i := range f.size {
		if f.nodes[i].degree == 1 {
			leaves = append(leaves, uint8(i))
		}
	}
	if len(leaves) <= 2 {
		return false
	}
	return f.spannedForLess(leaves, f.nodes[f.size-1].total) || len(leaves) > 3 && f.forkReplaceable(grown)
}

// forkReplaceable reports whether the fork nearest to a node can go, with the stretches that meet
// there, and the parts be joined for less.
func (f *fragment) forkReplaceable(near int) bool {
	fork := near
	for fork > 0 && f.nodes[fork].degree == 2 {
		fork = f.nodes[fork].parent
	}
	if f.nodes[fork].degree <= 2 {
		return false
	}
	// gone marks the fork and the inside of its stretches.
	gone := uint32(1) << fork
	for i := f.nodes[fork].parent; i != core.None && f.nodes[i].degree == 2; i = f.nodes[i].parent {
		gone |= 1 << i
	}
	var part [maxTreeSize]int
	var weight int64
	parts := 0
	for i := range f.size {
		n := &f.nodes[i]
		below := i > 0 && gone>>n.parent&1 != 0
		if below && n.degree == 2 {
			gone |= 1 << i
		}
		if below || gone>>i&1 != 0 {
			weight += n.weight
		}
		switch {
		case gone>>i&1 != 0:
		case below || i == 0:
			part[i] = parts
			parts++
		default:
			part[i] = part[n.parent]
		}
	}
	if parts != 3 {
		return false
	}
	link := [4]int64{far, far, far, far}
	f.work += int64(f.size * f.size)
	for i := range f.size {
		if gone>>i&1 != 0 {
			continue
		}
		for j := range i {
			if gone>>j&1 == 0 && part[i] != part[j] {
				link[part[i]+part[j]] = min(link[part[i]+part[j]], f.apart[i][j])
			}
		}
	}
	return link[1]+link[2]+link[3]-max(link[1], link[2], link[3]) < weight
}

// spannedForLess reports whether a minimum spanning tree of some nodes' distances is lighter than
// weight. It reorders the nodes.
func (f *fragment) spannedForLess(nodes []uint8, weight int64) bool {
	var link [maxTreeSize]int64
	f.work += int64(20 + len(nodes)*len(nodes))
	for i := range nodes {
		link[i] = far
	}
	for last := len(nodes) - 1; last > 0; last-- {
		row, nearest := &f.apart[nodes[last]], 0
		for i, n := range nodes[:last] {
			if link[i] = min(link[i], row[n]); link[i] < link[nearest] {
				nearest = i
			}
		}
		if weight -= link[nearest]; weight <= 0 {
			return false
		}
		nodes[nearest], nodes[last-1], link[nearest] = nodes[last-1], nodes[nearest], link[last-1]
	}
	return true
}
