package bound

import (
	"fmt"
	"os"
	"syscall"
)

var tTrace = os.Getenv("TRACE") != ""

func debugf(format string, args ...any) {
	if tTrace {
		fmt.Fprintf(os.Stderr, "%.2f %s\n", cpu(), fmt.Sprintf(format, args...))
	}
}

func cpu() float64 {
	var r syscall.Rusage
	_ = syscall.Getrusage(0, &r)
	return float64(r.Utime.Nano()+r.Stime.Nano()) / 1e9
}
