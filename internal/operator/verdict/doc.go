// Package verdict says where a resource stands: a phase, a reason and a message.
// Any step of a reconciler may return one as its error.
package verdict
