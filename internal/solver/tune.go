package solver

import (
	"fmt"
	"os"
	"strconv"
	"syscall"
)

func env(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

func cpu() float64 {
	var r syscall.Rusage
	_ = syscall.Getrusage(0, &r)
	return float64(r.Utime.Nano()+r.Stime.Nano()) / 1e9
}
func debugf(format string, args ...any) {
	if env("TRACE", 0) != 0 {
		fmt.Fprintf(os.Stderr, "%.2f %s\n", cpu(), fmt.Sprintf(format, args...))
	}
}
