// Package jobs finds, creates, suspends, replaces and stops the Job of a run's stage.
package jobs
