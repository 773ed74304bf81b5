package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// edgeListReader reads a table with a row for each edge, as people and spreadsheets save it.
type edgeListReader struct {
	*shape
	network graph.Network
	rows    rowScanner
	// cost is the column of costs, or noField.
	cost    int
	amounts amountColumn
}

func readEdgeList(text string, o Options) (*graph.Network, error) {
	table, err := findShape(text)
	if err != nil {
		return nil, err
	}
	r := &edgeListReader{
		shape:   table,
		network: graph.Network{Limits: o.Limits, Warnings: table.warnings},
		rows:    rowScanner{rest: text, separator: table.separator},
	}
	if r.cost, err = table.costColumn(o.Cost); err != nil {
		return nil, err
	}
	r.network.Reserve(min(strings.Count(text, "\n")+1, len(text)/len("a,b\n")))
	for r.rows.scan() {
		if err := r.row(); err != nil {
			return nil, atLine(r.rows.line, err)
		}
	}
	if r.rows.err != nil {
		return nil, atLine(r.rows.line, r.rows.err)
	}
	if len(r.network.Links) == 0 {
		return nil, atLine(table.firstLine-1, errors.New("no edges follow the header"))
	}
	if table.unsure && (slices.Contains(r.network.Names, table.header.cells[table.from]) || slices.Contains(r.network.Names, table.header.cells[table.to])) {
		return nil, atLine(table.header.line, errors.New("this row names a vertex but has no cost, so it may be the header or an edge; begin the file with a header such as from,to,cost"))
	}
	if r.header == nil && len(r.fields) == 2 && len(r.network.Links) > 1 && r.firstEdgeStandsAlone() {
		warnf(&r.network, "line %d is read as an edge, though nothing else joins it; if it is a header, make it from,to", table.firstLine)
	}
	r.warnOfTwins()
	if r.cost == noField {
		return &r.network, computeCosts(&r.network, o.Cost)
	}
	return &r.network, r.amounts.settle(&r.network, table.separator)
}

func (r *edgeListReader) firstEdgeStandsAlone() bool {
	last := r.network.Links[0].To
	return !slices.ContainsFunc(r.network.Links[1:], func(l graph.Link) bool { return min(l.From, l.To) <= last })
}

func (r *edgeListReader) row() error {
	cells := r.rows.cells[:filled(r.rows.cells)]
	if r.rows.line < r.firstLine || r.header != nil && !r.unsure && slices.Equal(cells, r.header.cells) {
		return nil
	}
	if skip, err := r.comment(cells); skip || err != nil {
		return err
	}
	from, to := cellAt(cells, r.from), cellAt(cells, r.to)
	switch {
	case from == "" || to == "":
		return fmt.Errorf("an edge needs two ends, in columns %d and %d, but the row is %.60q", r.from+1, r.to+1, strings.TrimSpace(r.rows.raw))
	case len(cells) > len(r.fields) && r.overflows(cells):
		return fmt.Errorf("the row has %d cells, but the table has %d columns; quote any cell that holds the separator", len(cells), len(r.fields))
	case r.cost == noField:
		return r.network.Link(from, to, decimal.Number{})
	case cellAt(cells, r.cost) == "":
		return fmt.Errorf("the edge from %.80q to %.80q has no cost in column %d", from, to, r.cost+1)
	}
	cost, err := r.amounts.read(cells[r.cost], len(r.network.Links), r.rows.line)
	if err != nil {
		return err
	}
	return r.network.Link(from, to, cost)
}

// overflows reports whether the cells past the last column suggest a split name or number, rather than a remark.
func (r *edgeListReader) overflows(cells []string) bool {
	return r.cost == noField && r.header != nil || slices.ContainsFunc(cells[len(r.fields):], isAmount)
}

// comment reports whether the row is one. A vertex may be named "#1" too.
func (r *edgeListReader) comment(cells []string) (bool, error) {
	raw := strings.TrimLeft(r.rows.raw, " ")
	if raw[0] != '#' && raw[0] != '%' {
		return false, nil
	}
	isEdge := len(cells) > max(r.from, r.to, r.cost) && (r.cost == noField || isAmount(cells[r.cost]))
	switch {
	case !isEdge, len(raw) > 1 && raw[1] == ' ':
		return true, nil
	case r.from == 0 || r.to == 0:
		return false, fmt.Errorf("%.40q may be a vertex or begin a comment; quote the name, or put a space after the %c", cells[0], raw[0])
	}
	return false, nil
}

func cellAt(cells []string, column int) string {
	if column >= len(cells) {
		return ""
	}
	return cells[column]
}

// warnOfTwins points out the first two names that a person may have typed for one site.
func (r *edgeListReader) warnOfTwins() {
	seen := make(map[string]string, len(r.network.Names))
	for _, name := range r.network.Names {
		folded := strings.ToLower(name)
		if twin, found := seen[folded]; found {
			warnf(&r.network, "%.80q and %.80q differ only in letter case, and are read as two vertices", twin, name)
			return
		}
		seen[folded] = name
	}
}
