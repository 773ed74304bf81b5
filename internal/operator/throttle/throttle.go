package throttle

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

// retryPause is the least time after which a pass that was refused the permit tries again.
const retryPause = 200 * time.Millisecond

var errBusy = errors.New("another large input is being worked on")

// Limiter lets one pass at a time, of either controller, work on a large input. That bounds the
// manager's memory. The others go back to the queue, and so hold up no small problem.
type Limiter struct {
	taken sync.Mutex
}

// permit is one pass's right to work on large inputs, once it is held.
type permit struct {
	limiter *Limiter
	held    bool
}

type permitKey struct{}

// Wrap returns a reconciler whose passes may call Admit.
func (l *Limiter) Wrap(reconciler reconcile.Reconciler) reconcile.Reconciler {
	// A request that was refused asks first the next time, and so does not read its input in vain.
	var refused sync.Map
	return reconcile.Func(func(ctx context.Context, request ctrl.Request) (result ctrl.Result, err error) {
		claim := &permit{limiter: l}
		defer claim.release()
		if _, waiting := refused.LoadAndDelete(request); waiting {
			err = claim.acquire()
		}
		if err == nil {
			result, err = reconciler.Reconcile(context.WithValue(ctx, permitKey{}, claim), request)
		}
		if errors.Is(err, errBusy) {
			refused.Store(request, true)
			return ctrl.Result{RequeueAfter: wait.Jitter(retryPause, 1)}, nil
		}
		return result, err
	})
}

// Admit is called before working on so many bytes. If they are large, it gives
// the permit to the calling pass until that ends, or returns an error that the pass must return.
func Admit(ctx context.Context, bytes int64) error {
	if claim, ok := ctx.Value(permitKey{}).(*permit); ok && bytes > limits.LargeInputBytes {
		return claim.acquire()
	}
	return nil
}

func (p *permit) acquire() error {
	if p.held = p.held || p.limiter.taken.TryLock(); !p.held {
		return errBusy
	}
	return nil
}

func (p *permit) release() {
	if p.held {
		// Otherwise the next large pass would start from a heap goal of twice this one's peak.
		runtime.GC()
		p.limiter.taken.Unlock()
	}
}
