package minheap_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/steiner-operator/steiner/internal/solver/minheap"
)

func TestPopsInOrder(t *testing.T) {
	keys := rapid.SliceOf(rapid.Int64Range(-9, 9))
	for seed := range 200 {
		want := keys.Example(seed)
		var h minheap.Heap
		for item, key := range want {
			h.Push(int32(item), key)
		}
		var got []int64
		for h.Len() > 0 {
			item, key := h.Pop()
			if want[item] != key {
				t.Fatalf("item %d came back with key %d, not %d", item, key, want[item])
			}
			got = append(got, key)
		}
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
