// Package watch decides what the manager caches, and which changes bring a pass over which resource.
package watch
