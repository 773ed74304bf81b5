package graphio

import (
	"errors"
	"regexp"
	"strings"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

// headBytes is as much of a file as is looked at to tell its format and shape.
const headBytes = 64 << 10

type reader func(text string, o Options) (*graph.Network, error)

// preamble is white space and comments.
const preamble = `\A(?:\s|#.*\n)*`

var (
	graphMLStart = regexp.MustCompile(`\A\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)`)
	stpStart     = regexp.MustCompile(`(?i)` + preamble + `(?:` + stpMagic + `|section[ \t]+(?:comments?|graph|terminals)\s)`)
	stpGraph     = regexp.MustCompile(`(?im)^section[ \t]+graph[ \t]*$`)
	gmlStart     = regexp.MustCompile(`(?i)` + preamble + `(?:\w+\s+(?:"[^"]*"|[\d.]+)(?:\s|#.*\n)+)*graph\s*\[`)
	tsplibStart  = regexp.MustCompile(`(?i)` + preamble + `(?:\w+[ \t]*:.*\s+)*(?:dimension[ \t]*:[ \t]*[-\d]|type[ \t]*:[ \t]*a?tsp\b)`)
	// The paper's listing begins with one number, and OR-Library with two that are followed by three.
	listingStart   = regexp.MustCompile(`\A\s*\d+[ \t]*\n[\d \t\n]*(?:\z|\n[-+.eE\d \t]+\n)`)
	orLibraryStart = regexp.MustCompile(`\A\s*\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\S+[ \t]*(?:\n|\z)`)
	documentStart  = regexp.MustCompile(preamble + `(?:\{\s*"|\[\s*[\[{]|---\s|apiVersion:|(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{)`)
)

// IsGraph reports whether clean text begins as only a graph file does. Most edge lists do not.
func IsGraph(text []byte) bool {
	head := string(text[:min(len(text), headBytes)])
	return strings.HasPrefix(head, EdgeListHeader) || graphMLStart.MatchString(head) || stpStart.MatchString(head) || gmlStart.MatchString(head)
}

func detect(text string) reader {
	switch head := text[:min(len(text), headBytes)]; {
	case strings.HasPrefix(head, EdgeListHeader):
		return readEdgeList
	case strings.TrimSpace(text) == "":
		return refuse("the file is empty")
	case strings.ContainsRune(head, 0):
		return refuse("this is binary data, not a graph file")
	case graphMLStart.MatchString(head):
		return readGraphML
	case stpStart.MatchString(head), stpGraph.MatchString(head):
		return readSTP
	case gmlStart.MatchString(head):
		return readGML
	case tsplibStart.MatchString(head):
		return readTSPLIB
	case listingStart.MatchString(head):
		return readListing
	case orLibraryStart.MatchString(head):
		return readORLibrary
	case documentStart.MatchString(head):
		return refuse(notAGraph)
	}
	return readEdgeList
}

const notAGraph = "not a graph file: expected an edge list (from,to,cost), GML, GraphML, STP, OR-Library, TSPLIB or neighbour lists"

func refuse(why string) reader {
	return func(string, Options) (*graph.Network, error) { return nil, errors.New(why) }
}
