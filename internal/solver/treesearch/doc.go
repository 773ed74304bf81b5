// Package treesearch looks for cheap trees of a core problem, and proves nothing about them.
//
// It builds trees, anneals them by moves that keep them valid, crosses them, and searches the
// unions of good ones. docs/tree-search.md describes the method.
//
// Every tree that it returns is valid, and nil means that the problem has none. When a context
// ends, the search returns the best tree that it has.
package treesearch
