// Package minheap is the priority queue of the solver's inner loops. Unlike container/heap,
// it neither boxes its items nor calls through an interface.
package minheap

// Heap holds items by key. The zero value is empty.
type Heap struct{ entries []entry }

type entry struct {
	key  int64
	item int32
}

// Len returns the number of items.
func (h *Heap) Len() int { return len(h.entries) }

// Clear removes all items and keeps the memory.
func (h *Heap) Clear() { h.entries = h.entries[:0] }

// Least returns the least key. The heap must not be empty.
func (h *Heap) Least() int64 { return h.entries[0].key }

// Push adds an item.
func (h *Heap) Push(item int32, key int64) {
	at := len(h.entries)
	h.entries = append(h.entries, entry{})
	for ; at > 0 && h.entries[(at-1)/2].key > key; at = (at - 1) / 2 {
		h.entries[at] = h.entries[(at-1)/2]
	}
	h.entries[at] = entry{key: key, item: item}
}

// Pop removes an item with the least key. The heap must not be empty.
func (h *Heap) Pop() (item int32, key int64) {
	entries := h.entries
	size := len(entries) - 1
	least, last := entries[0], entries[size]
	at := 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && entries[child+1].key < entries[child].key {
			child++
		}
		if entries[child].key >= last.key {
			break
		}
		entries[at], at = entries[child], child
	}
	entries[at] = last
	h.entries = entries[:size]
	return least.item, least.key
}
