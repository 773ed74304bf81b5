// Package testcluster starts a real Kubernetes control plane for tests, with the
// operator deployed from config/ under its shipped RBAC.
//
// The cluster is hack/localcluster's: it listens on loopback only, and runs each
// pod as a process under the pod's own service account token. Any number can run
// at once, and each ends with the process that started it.
package testcluster
