// Package runstatus puts a run's progress and answer in the status of either kind, writes it and records events.
package runstatus
