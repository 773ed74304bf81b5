package controllers

import (
	"sync"

	"k8s.io/utils/lru"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/internal/limits"
)

// shelf holds ledgers between passes, so that no report is read and verified twice. It
// drops the least recently used when they grow too large, which costs time only.
type shelf struct {
	mutex   sync.Mutex
	ledgers *lru.Cache
	bytes   int
}

func newShelf() *shelf {
	s := &shelf{}
	s.ledgers = lru.NewWithEvictionFunc(0, func(_ lru.Key, value any) {
		if book, ok := value.(*ledger); ok {
			s.bytes -= book.bytes()
		}
	})
	return s
}

// take removes a run's ledger, which may then be changed. It returns nil if there is none.
func (s *shelf) take(key client.ObjectKey) *ledger {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	value, _ := s.ledgers.Get(key)
	s.ledgers.Remove(key)
	book, _ := value.(*ledger)
	return book
}

// put stores a ledger in place of the one that was taken.
func (s *shelf) put(key client.ObjectKey, book *ledger) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.ledgers.Add(key, book)
	s.bytes += book.bytes()
	for s.bytes > limits.MaxLedgerBytes && s.ledgers.Len() > 1 {
		s.ledgers.RemoveOldest()
	}
}
