package bound

import (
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

var (
	tTrace  = env("TRACE", 0) > 0
	tCreep  = env("CREEP", 1e-6)
	tNested = int(env("NESTED", 2))
	tKeep   = env("KEEP", 0) > 0
	tEngine = env("ENGINE", 0)
	tIdle   = int8(env("IDLE", 3))
	tPasses = int(env("PASSES", 30))
	tDry    = env("DRY", 0.002)
	tA      = env("TA", 0)
	tB      = env("TB", 0)
	tC      = env("TC", 0)
)

func cpu() float64 {
	var r syscall.Rusage
	_ = syscall.Getrusage(0, &r)
	return float64(r.Utime.Nano()+r.Stime.Nano()) / 1e9
}
