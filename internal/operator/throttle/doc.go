// Package throttle bounds the manager's memory, by admitting one pass at a time to large inputs.
package throttle
