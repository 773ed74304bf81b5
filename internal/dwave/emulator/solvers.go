package emulator

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
)

func (e *Emulator) listSolvers(r *http.Request) any {
	solver := e.describeSolver(r)
	if fault, ok := solver.(*sapi.Fault); ok {
		return fault
	}
	return []any{solver}
}

func (e *Emulator) getSolver(r *http.Request) any {
	identity := e.Solver().Identity
	if name := r.PathValue("name"); name != identity.Name && name != identity.String() {
		return faultf(http.StatusNotFound, "no such solver: this emulator has only %s", identity.Name)
	}
	return e.describeSolver(r)
}

func (e *Emulator) describeSolver(r *http.Request) any {
	fields, ok := parseFields(r.URL.Query().Get("filter"))
	if !ok {
		return faultf(http.StatusBadRequest, "filter must be all or none, and then +FIELD or -FIELD items")
	}
	e.mu.Lock()
	d := sapi.Definition{Identity: e.solver.Identity, Description: e.description, Status: sapi.Online, Properties: e.solver.Properties}
	if e.offline {
		d.Status = sapi.Offline
	}
	e.mu.Unlock()
	whole, err := json.Marshal(d)
	if err != nil {
		return faultf(http.StatusInternalServerError, "%v", err)
	}
	if chosen := fields.apply("", whole); chosen != nil {
		return chosen
	}
	return struct{}{}
}

// fields is a filter parameter. The last rule that covers a field decides whether it is sent.
type fields []fieldRule

type fieldRule struct {
	// prefix is a dotted path with a dot at its end, or empty for the whole solver.
	prefix string
	keep   bool
}

func parseFields(filter string) (fields, bool) {
	items := strings.Split(filter, ",")
	if filter != "" && items[0] != "all" && items[0] != "none" {
		return nil, false
	}
	rules := fields{{keep: items[0] != "none"}}
	for _, item := range items[1:] {
		if len(item) < 2 || item[0] != '+' && item[0] != '-' {
			return nil, false
		}
		rules = append(rules, fieldRule{prefix: item[1:] + ".", keep: item[0] == '+'})
	}
	return rules, true
}

// apply returns what is kept of the value at a path, or nil.
func (f fields) apply(path string, value json.RawMessage) any {
	keep, deeper := false, false
	for _, rule := range f {
		if strings.HasPrefix(path, rule.prefix) {
			keep, deeper = rule.keep, false
		} else if strings.HasPrefix(rule.prefix, path) {
			deeper = true
		}
	}
	var object map[string]json.RawMessage
	if !deeper || json.Unmarshal(value, &object) != nil {
		if keep {
			return value
		}
		return nil
	}
	kept := map[string]any{}
	for key, member := range object {
		if chosen := f.apply(path+key+".", member); chosen != nil {
			kept[key] = chosen
		}
	}
	if len(kept) == 0 && !keep {
		return nil
	}
	return kept
}
