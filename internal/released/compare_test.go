package released

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"
)

// object is decoded JSON.
type object = map[string]any

// losses lists what current has dropped from or changed in released, both decoded JSON. Fields may
// be added. A field that is named in free needs only to keep its type.
func losses(path string, released, current any, free ...string) []string {
	var found []string
	switch released := released.(type) {
	case object:
		current, _ := current.(object)
		for _, key := range slices.Sorted(maps.Keys(released)) {
			value, kept := current[key]
			switch {
			case !kept:
				found = append(found, fmt.Sprintf("%s.%s is gone", path, key))
			case !slices.Contains(free, key) || reflect.TypeOf(value) != reflect.TypeOf(released[key]):
				found = append(found, losses(path+"."+key, released[key], value, free...)...)
			}
		}
	case []any:
		current, _ := current.([]any)
		if len(current) != len(released) {
			return []string{fmt.Sprintf("%s had %d items, and has %d", path, len(released), len(current))}
		}
		// One item says enough of a long list.
		for i := 0; i < len(released) && found == nil; i++ {
			found = losses(fmt.Sprintf("%s[%d]", path, i), released[i], current[i], free...)
		}
	default:
		if released != current {
			found = append(found, fmt.Sprintf("%s was %.300q, and is %.300q", path, fmt.Sprint(released), fmt.Sprint(current)))
		}
	}
	return found
}

func report(t *testing.T, breaks []string) {
	t.Helper()
	for _, text := range breaks {
		t.Error(text)
	}
}

func TestOnlyAddingIsNoLoss(t *testing.T) {
	released := decode[any](t, []byte(`{"cost": 9, "tree": [{"to": "a"}], "seconds": 1}`))
	for current, want := range map[string]int{
		`{"cost": 9, "tree": [{"to": "a", "length": 2}], "seconds": 7, "input": {}}`: 0,
		`{"cost": "9", "tree": [{"to": "a"}], "seconds": 1}`:                         1,
		`{"cost": 9, "tree": [{"head": "a"}], "seconds": 1}`:                         1,
		`{"cost": 9, "tree": [{"to": "a"}], "seconds": "1s"}`:                        1,
		`{"cost": 8, "tree": []}`:                                                    3,
	} {
		if got := losses("", released, decode[any](t, []byte(current)), "seconds"); len(got) != want {
			t.Errorf("%s: got %q, want %d losses", current, got, want)
		}
	}
}
