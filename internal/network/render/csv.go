package render

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"

	"github.com/steiner-operator/steiner/internal/network/graph"
)

var (
	// Some spreadsheets trim a cell before they look for a formula.
	formula     = regexp.MustCompile(`^([\t\r]|\s*[=+\-@])`)
	plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
)

// CSV writes a row for each arc, under the header from,to,cost,depth. A name that a spreadsheet
// would run as a formula gets a leading apostrophe.
func CSV(w io.Writer, in *graph.Instance, tree graph.Tree) error {
	rows := make([][]string, 0, len(tree)+1)
	rows = append(rows, []string{"from", "to", "cost", "depth"})
	for _, arc := range tree {
		rows = append(rows, []string{
			textCell(in.Names[arc.From]), textCell(in.Names[arc.To]), in.Format(arc.Cost), strconv.Itoa(int(arc.Depth)),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func textCell(name string) string {
	if formula.MatchString(name) && !plainNumber.MatchString(name) {
		return "'" + name
	}
	return name
}
