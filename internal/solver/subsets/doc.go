// Package subsets proves optima by dynamic programming over sets of terminals, of which there may
// be 64. It serves best under a deep limit, where the linear relaxation is slow to solve.
//
// # Labels
//
// A label is a subtree: the vertex that it hangs from, its terminals, its cost, and the latest
// distance from the root at which it may hang. Labels grow upwards along arcs and join at vertices,
// as in Hougardy, Silvanus and Vygen's Dijkstra-Steiner algorithm. A pass looks for a tree within a
// threshold. It finishes one set at a time, smallest first, and meets only sets that two finished
// ones join to. If it finds a tree, that is optimal; if not, the bound rises above the threshold,
// and the next pass looks further. So the search is best-first by passes, without a table of
// all labels to look each one up in.
//
// # Why nothing is lost
//
// Labels may overlap, but the shortest paths within their arcs make a tree that is no dearer and
// reaches no vertex later. Call a label needed if it is part of some way to build the root's label
// for all terminals at the optimal cost. If that is within the threshold, a label is dropped only
// if it is not needed, or another takes its place:
//
//   - Another with the same vertex and terminals is no dearer and may hang as late.
//   - Its cost and that of the rest of the tree exceed the threshold. The rest must reach the
//     label's vertex in time and all other terminals, and is bounded by the cuts of a dual
//     solution that it enters and the reduced costs on its way. See outlook.
//   - It passes through a terminal that it does not count, and no arc into that is free. The whole
//     would pay to enter that terminal twice.
//   - A strictly cheaper label of its set can hang from the root, or from another terminal at any
//     distance that that may have, and so from the rest of every tree.
//   - Without a limit: the rest cannot avoid all vertices that have a strictly cheaper label of its
//     set (Iwata and Shigemura's separators). Under a limit the rest may pass those too late for
//     them, so little is left of the test.
//
// # Duals
//
// The number of labels grows exponentially with the gap that the dual leaves. The search starts
// with one dual ascent, and turns to a better dual whenever passes have cost a fair part of what
// that would: see sharing. Duals live on layers, which see the limit, and are exact integers.
package subsets
