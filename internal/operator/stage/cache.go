package stage

import (
	"sync"

	"k8s.io/utils/lru"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// Cache holds states between passes, so that no report is read and verified twice. It
// drops the least recently used when they grow too large, which costs time only.
type Cache struct {
	mutex  sync.Mutex
	states *lru.Cache
	bytes  int
}

// NewCache returns an empty cache.
func NewCache() *Cache {
	c := &Cache{}
	c.states = lru.NewWithEvictionFunc(0, func(_ lru.Key, value any) {
		if state, ok := value.(*State); ok {
			c.bytes -= state.bytes()
		}
	})
	return c
}

// Take removes the state of an AnnealJob's stage, or begins it. The caller may change it until Put.
func (c *Cache) Take(key client.ObjectKey, task run.Task) *State {
	if state := c.extract(key); state != nil && state.Task.ID == task.ID && state.Task.Stage == task.Stage {
		return state
	}
	return &State{Task: task, shards: make([]shardState, task.Shards())}
}

// Forget drops the state of an AnnealJob that is over.
func (c *Cache) Forget(key client.ObjectKey) { c.extract(key) }

func (c *Cache) extract(key client.ObjectKey) *State {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	value, _ := c.states.Get(key)
	c.states.Remove(key)
	state, _ := value.(*State)
	return state
}

// Put stores a state in place of the one that was taken.
func (c *Cache) Put(key client.ObjectKey, state *State) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.states.Add(key, state)
	c.bytes += state.bytes()
	for c.bytes > limits.MaxStageCacheBytes && c.states.Len() > 1 {
		c.states.RemoveOldest()
	}
}
