// Package upgrade tests that a cluster which runs the release can be upgraded to the checkout with
// runs in flight. It has no code besides its tests.
package upgrade
