// Package kube is the reconcilers' client: cached and live reads, the indexes of
// the cache, and the creation and deletion of children.
package kube
