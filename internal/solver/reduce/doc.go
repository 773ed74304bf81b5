// Package reduce shrinks a problem without losing its optimum, and maps trees back.
// docs/reductions.md says which test holds when, and why.
//
// A pass reads a problem that nothing changes, and writes a smaller one. So its tests can run in
// any order, and on any number of threads.
package reduce
