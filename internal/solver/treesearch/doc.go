// Package treesearch looks for cheap trees of a core problem, and proves nothing about them.
//
// Every tree that it returns is valid, and nil means that the problem has none. When a context
// ends, the search returns the best tree that it has.
package treesearch
