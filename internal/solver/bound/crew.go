package bound

import (
	"runtime"
	"sync/atomic"
)

// crew lets the threads that find no node free help with the one that is being worked on. Its
// jobs are far too short to start goroutines for, so helpers poll. A nil crew works alone.
type crew struct{ job atomic.Pointer[job] }

type job struct {
	part        func(i int)
	parts       int32
	taken, done atomic.Int32
}

// each calls part for 0 to parts−1, on this thread and on any that help, and waits for them all.
func (c *crew) each(parts int, part func(i int)) {
	j := &job{part: part, parts: int32(parts)}
	if c != nil {
		c.job.Store(j)
	}
	for j.work(); j.done.Load() < j.parts; {
		runtime.Gosched()
	}
}

// help takes parts of jobs for as long as it is wanted.
func (c *crew) help(wanted func() bool) {
	const pollsPerYield = 1000
	for poll := 1; poll%pollsPerYield != 0 || wanted(); poll++ {
		if j := c.job.Load(); j != nil {
			j.work()
		}
		if poll%pollsPerYield == 0 {
			runtime.Gosched()
		}
	}
}

func (j *job) work() {
	for j.taken.Load() < j.parts {
		if i := j.taken.Add(1) - 1; i < j.parts {
			j.part(int(i))
			j.done.Add(1)
		}
	}
}
