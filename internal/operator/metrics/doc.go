// Package metrics counts the runs that have ended, for Prometheus.
package metrics
