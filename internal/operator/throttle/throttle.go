package controllers

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/steiner-operator/steiner/internal/limits"
)

// lanePause is the least time after which a pass that found the lane taken tries again.
const lanePause = 200 * time.Millisecond

var errLaneTaken = errors.New("another large input is being worked on")

// lane lets one pass at a time, of either controller, work on a large input. That bounds the
// manager's memory. The others go back to the queue, and so hold up no small problem.
type lane struct {
	taken sync.Mutex
}

// turn is one pass's claim on the lane.
type turn struct {
	lane *lane
	held bool
}

type turnKey struct{}

// share returns a reconciler whose passes may call enterLaneFor.
func (l *lane) share(reconciler reconcile.Reconciler) reconcile.Reconciler {
	// A request that was turned away asks first the next time, and so does not read its input in vain.
	var turnedAway sync.Map
	return reconcile.Func(func(ctx context.Context, request ctrl.Request) (result ctrl.Result, err error) {
		claim := &turn{lane: l}
		defer claim.end()
		if _, waiting := turnedAway.LoadAndDelete(request); waiting {
			err = claim.take()
		}
		if err == nil {
			result, err = reconciler.Reconcile(context.WithValue(ctx, turnKey{}, claim), request)
		}
		if errors.Is(err, errLaneTaken) {
			turnedAway.Store(request, true)
			return ctrl.Result{RequeueAfter: wait.Jitter(lanePause, 1)}, nil
		}
		return result, err
	})
}

// enterLaneFor is called before working on so many bytes. If they are large, it gives
// the lane to the calling pass until that ends, or returns an error that the pass must return.
func enterLaneFor(ctx context.Context, bytes int64) error {
	if claim, ok := ctx.Value(turnKey{}).(*turn); ok && bytes > limits.LargeInputBytes {
		return claim.take()
	}
	return nil
}

func (t *turn) take() error {
	if t.held = t.held || t.lane.taken.TryLock(); !t.held {
		return errLaneTaken
	}
	return nil
}

func (t *turn) end() {
	if t.held {
		// Otherwise the next large pass would start from a heap goal of twice this one's peak.
		runtime.GC()
		t.lane.taken.Unlock()
	}
}
