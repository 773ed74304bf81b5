// Package manifest translates between the Kubernetes API's types and the solver's. The command
// line and the controllers share it, so they read one spec alike and write one status.
package manifest
