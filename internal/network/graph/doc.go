// Package graph defines the problem and its answer.
//
// A Network is what a file or a manifest says. An Instance is a question about a network in
// canonical form, with exact costs. A Tree is an answer, and Instance.Verify is the one
// judge of whether it is valid.
package graph
