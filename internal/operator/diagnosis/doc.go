// Package diagnosis says why a Job's pods are not at work, and what a user can do about it.
package diagnosis
