package solver

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

// task is one method at work on one problem.
type task struct {
	// record ends the task by being settled.
	record core.Record
	// step does a little and returns its work. Zero ends the task, unless other steps are under way.
	step func(context.Context) int64
	// share is the task's claim on the threads, which its steps may change. nil means one.
	share func() float64
	// once ends the task after one step. then, unless it is nil, follows the end of a task that is not parallel.
	once bool
	then func()
	// delay is the work that others do before its first step.
	delay int64
	// parallel lets several threads step the task at once. timed keeps it out of work that must be repeatable.
	parallel, timed bool

	// spent is its work over its share.
	spent   float64
	running int
	// steps counts those that have ended. The task waits while it is idleAt.
	steps, idleAt int
}

func fixed(share float64) func() float64 { return func() float64 { return share } }

// scheduler steps the task that has had the least of its share. Tasks may add others.
type scheduler struct {
	mutex sync.Mutex
	tasks []*task
	// now is what the last task to be taken had spent, which is where a new one starts.
	now float64
	// racing lets timed tasks run, and charges all by the clock.
	racing bool
	// changed wakes the threads that found no task free.
	changed chan struct{}
}

func (s *scheduler) add(t *task) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	t.spent, t.idleAt = s.now+float64(t.delay), -1
	s.tasks = append(s.tasks, t)
	s.wake()
}

func (s *scheduler) wake() {
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

// take returns a free task. Without one, it returns a channel to wait on, or nil if none will come.
func (s *scheduler) take() (*task, <-chan struct{}) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.tasks = slices.DeleteFunc(s.tasks, func(t *task) bool { return t.running == 0 && (t.idleAt == t.steps || core.Settled(t.record)) })
	var next *task
	busy := false
	for _, t := range s.tasks {
		busy = busy || t.running > 0
		if free := t.running == 0 || t.parallel && t.idleAt != t.steps; free && (s.racing || !t.timed) && (next == nil || t.spent < next.spent) {
			next = t
		}
	}
	if next != nil {
		next.running++
		s.now = max(s.now, next.spent)
		return next, nil
	}
	if busy && s.changed == nil {
		s.changed = make(chan struct{})
	}
	return nil, s.changed
}

// run steps tasks until it has done that much work, none is left, or ctx ends. On one thread and
// unless racing, it is repeatable.
func (s *scheduler) run(ctx context.Context, budget int64) {
	for budget > 0 && ctx.Err() == nil {
		switch t, changed := s.take(); {
		case t != nil:
			budget -= s.step(ctx, t)
		case changed == nil:
			return
		default:
			select {
			case <-changed:
			case <-ctx.Done():
			}
		}
	}
}

func (s *scheduler) step(ctx context.Context, t *task) int64 {
	s.mutex.Lock()
	before := t.steps
	s.mutex.Unlock()
	began := time.Now()
	work := t.step(ctx)
	charge := float64(work)
	if s.racing {
		charge = float64(time.Since(began))
	}
	over := (work == 0 || t.once) && ctx.Err() == nil
	if over && t.then != nil && !core.Settled(t.record) {
		t.then()
	}
	if t.share != nil {
		charge /= t.share()
	}

	s.mutex.Lock()
	defer s.mutex.Unlock()
	t.running--
	if t.spent += charge; over {
		t.idleAt = max(t.idleAt, before)
	} else {
		t.steps++
	}
	s.wake()
	return work
}

// race keeps so many threads busy until no task is left or ctx ends.
func (s *scheduler) race(ctx context.Context, threads int) {
	s.racing = true
	var group sync.WaitGroup
	for range threads {
		group.Go(func() { s.run(ctx, core.Infinite) })
	}
	group.Wait()
}
