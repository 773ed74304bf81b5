package graph

import (
	"fmt"
	"strings"
)

// InfeasibleError says why no tree exists.
type InfeasibleError struct {
	Root     string
	MaxDepth int
	// Disconnected names the terminals that no path joins to the root.
	Disconnected []string
	// TooFar names the other terminals that are more than MaxDepth hops away.
	TooFar []string
	// SmallestDepth is the least hop limit that reaches every connected terminal.
	SmallestDepth int
}

func (e *InfeasibleError) Error() string {
	var causes []string
	if len(e.Disconnected) > 0 {
		causes = append(causes, fmt.Sprintf("no path joins root %q to %s, so no depth works", e.Root, listTerminals(e.Disconnected)))
	}
	if len(e.TooFar) > 0 {
		remedy := "the smallest depth that works is"
		if len(e.Disconnected) > 0 {
			remedy = "the connected terminals need depth"
		}
		causes = append(causes, fmt.Sprintf("root %q cannot reach %s within depth %d; %s %d",
			e.Root, listTerminals(e.TooFar), e.MaxDepth, remedy, e.SmallestDepth))
	}
	return strings.Join(causes, "; ")
}

func listTerminals(names []string) string {
	const shown = 10
	quoted := make([]string, min(len(names), shown))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.80q", names[i])
	}
	list := strings.Join(quoted, ", ")
	switch {
	case len(names) == 1:
		return "terminal " + list
	case len(names) > shown:
		return fmt.Sprintf("terminals %s and %d more", list, len(names)-shown)
	}
	return "terminals " + list
}

// Feasible returns an *InfeasibleError if some terminal is more than MaxDepth hops from the
// root. Otherwise a tree exists.
func (in *Instance) Feasible() error {
	hops := in.hopsFromRoot()
	e := &InfeasibleError{Root: in.Names[in.Root], MaxDepth: in.MaxDepth}
	for _, t := range in.Terminals {
		if hops[t] == Unreachable {
			e.Disconnected = append(e.Disconnected, in.Names[t])
			continue
		}
		e.SmallestDepth = max(e.SmallestDepth, int(hops[t]))
		if int(hops[t]) > in.Depth() {
			e.TooFar = append(e.TooFar, in.Names[t])
		}
	}
	if len(e.Disconnected)+len(e.TooFar) == 0 {
		return nil
	}
	return e
}
