package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// shape is the shape of an edge list, as its first rows show it.
type shape struct {
	separator byte
	// firstLine is the line after any titles and the header.
	firstLine int
	// header is nil if there is none. An unsure one might be an edge.
	header   *row
	unsure   bool
	from, to int
	// fields has every column. Those of the two ends have no name.
	fields   []field
	warnings []string
}

type row struct {
	line  int
	cells []string
}

// sample is a file's first rows, split by one separator.
type sample struct {
	separator byte
	rows      []row
}

// separators are in order of trust: commas and spaces also occur within numbers and names.
var separators = []byte{'\t', ';', ',', '|', blanks}

func findShape(text string) (*shape, error) {
	const sampleRows = 100
	var samples []sample
	var broken error
	for _, separator := range separators {
		s := sample{separator: separator}
		scanner := rowScanner{rest: text, separator: separator}
		for cells := 0; len(s.rows) < sampleRows && cells < headBytes && scanner.scan(); cells += len(scanner.cells) {
			s.rows = append(s.rows, row{line: scanner.line, cells: slices.Clone(scanner.cells[:filled(scanner.cells)])})
		}
		if separator == ',' {
			broken = atLine(scanner.line, scanner.err)
		}
		samples = append(samples, s)
	}
	var best *shape
	for _, s := range samples {
		// Words of a title can pass for a header that is split by blanks.
		if table := s.byHeader(); table != nil && (best == nil || table.firstLine < best.firstLine && s.separator != blanks) {
			best = table
		}
	}
	if best != nil {
		return best, nil
	}
	for _, looksRight := range []func(row) bool{row.hasCost, row.hasEnds} {
		score := func(s sample) int {
			return len(slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return !looksRight(r) }))
		}
		// Blanks must do far better than a real separator, since names and titles have them too.
		s := slices.MaxFunc(samples[:len(samples)-1], func(a, b sample) int { return score(a) - score(b) })
		if spaced := samples[len(samples)-1]; score(spaced) > 2*score(s) && spaced.regular() {
			s = spaced
		}
		if score(s) > 0 {
			return s.byPosition(slices.IndexFunc(s.rows, looksRight))
		}
	}
	return nil, cmp.Or(broken, errors.New(notAGraph))
}

func (r row) comment() bool {
	return strings.HasPrefix(r.cells[0], "#") || strings.HasPrefix(r.cells[0], "%")
}
func (r row) hasEnds() bool { return len(r.cells) >= 2 && !r.comment() }
func (r row) hasCost() bool { return r.hasEnds() && slices.ContainsFunc(r.cells[2:], isAmount) }

// regular tells a table from prose: most rows have the same few cells.
func (s sample) regular() bool {
	widths, rows := map[int]int{}, 0
	for _, r := range s.rows {
		if r.hasEnds() && (len(r.cells) == 2 || r.hasCost()) {
			widths[len(r.cells)]++
		}
		if !r.comment() {
			rows++
		}
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(widths)), func(n int) bool { return 2*n >= rows })
}

// endNames are what headers call the ends of an edge. The first two pairs are beyond doubt.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"},
	{"source", "destination"}, {"source", "dest"}, {"src", "dst"}, {"src", "dest"}, {"origin", "destination"}, {"start", "end"},
	{"tail", "head"}, {"von", "nach"}, {"de", "à"}, {"de", "vers"}, {"origen", "destino"},
	{"u", "v"}, {"i", "j"}, {"1", "2"}, {"a", "b"}, {"a", "z"},
}

const sureEndNames = 2

var endNouns = []string{"node", "vertex", "site", "city", "point", "endpoint", "location", "station", "id", "name"}

// endName reduces "From site", "source_id" or "Node1" to the word that tells the ends apart.
func endName(cell string) string {
	words := nameWords(cell)
	total := len(words)
	words = slices.DeleteFunc(words, func(w string) bool { return slices.Contains(endNouns, w) })
	if len(words) != 1 || total == 1 && isNumber(words[0]) {
		return ""
	}
	return words[0]
}

// byHeader looks for a row that names both ends.
func (s sample) byHeader() *shape {
	edgesAbove := 0
	for i, r := range s.rows {
		if s.separator == blanks && len(r.cells) > 1 && (r.cells[0] == "#" || r.cells[0] == "%") {
			r.cells = r.cells[1:]
		}
		names := make([]string, len(r.cells))
		for c, cell := range r.cells {
			names[c] = endName(cell)
		}
		for rank, pair := range endNames {
			from, to, unsure := slices.Index(names, pair[0]), slices.Index(names, pair[1]), rank >= sureEndNames
			if from < 0 || to < 0 || (unsure || edgesAbove > 0) && r.hasCost() || unsure && !s.mayBeHeader(i, names, from) {
				continue
			}
			if s.separator == blanks && i+1 < len(s.rows) && len(s.rows[i+1].cells) != len(r.cells) {
				continue
			}
			table := s.shapeAt(i+1, &r, from, to)
			table.unsure = unsure
			if edgesAbove > 0 {
				table.warnings = append(table.warnings, fmt.Sprintf("line %d is taken for the header, so the rows above it are not read", r.line))
			}
			return table
		}
		if r.hasCost() {
			edgesAbove++
		}
	}
	return nil
}

// mayBeHeader doubts a row with names that vertices have too, such as a and b.
func (s sample) mayBeHeader(at int, names []string, from int) bool {
	if len(names) == 2 && len(names[from]) == 1 && names[from] != "u" && len(s.rows[at].cells[from]) == 1 {
		return false
	}
	return !slices.ContainsFunc(s.rows[:at], func(r row) bool { return r.hasCost() || r.hasEnds() && len(r.cells) == len(names) })
}

// byPosition takes the first two columns for the ends. first is the first row that looks like an edge.
func (s sample) byPosition(first int) (*shape, error) {
	example := s.rows[first]
	if example.hasCost() && !isAmount(example.cells[2]) {
		return nil, fmt.Errorf("line %d: it is unclear which columns are the ends of an edge; add a header that names them from and to", example.line)
	}
	// A row with two ends is never passed over as a title: it is the header, or an edge with a fault.
	start := slices.IndexFunc(s.rows, row.hasEnds)
	if above := s.rows[max(first-1, 0)]; first > 0 && above.hasEnds() && len(above.cells) >= len(example.cells) && !isNumber(above.cells[2]) {
		table := s.shapeAt(first, &above, 0, 1)
		table.unsure = true
		table.warnings = []string{fmt.Sprintf("line %d is taken for the header, with %.40q and %.40q as the ends of an edge", above.line, above.cells[0], above.cells[1])}
		return table, nil
	}
	if s.separator == blanks {
		// Split by blanks, any title has two ends.
		for start < first && len(s.rows[start].cells) != len(example.cells) && !isNumber(s.rows[start].cells[0]) {
			start++
		}
	}
	table := s.shapeAt(start, nil, 0, 1)
	for c := 2; c < len(example.cells); c++ {
		table.fields = append(table.fields, field{name: strconv.Itoa(c + 1), numeric: isAmount(example.cells[c])})
	}
	if at := slices.IndexFunc(s.rows[:start], func(r row) bool { return !r.comment() }); at >= 0 {
		table.warnings = []string{fmt.Sprintf("line %d is taken for a title; the edges begin on line %d", s.rows[at].line, table.firstLine)}
	}
	return table, nil
}

func (s sample) shapeAt(first int, header *row, from, to int) *shape {
	table := &shape{separator: s.separator, header: header, from: from, to: to}
	if header == nil {
		table.firstLine, table.fields = s.rows[first].line, make([]field, 2)
		return table
	}
	table.firstLine, table.fields = header.line+1, make([]field, len(header.cells))
	for c, name := range header.cells {
		if c != from && c != to {
			numeric := slices.ContainsFunc(s.rows[first:], func(r row) bool { return c < len(r.cells) && isAmount(r.cells[c]) })
			table.fields[c] = field{name: strings.TrimSpace(name), numeric: numeric}
		}
	}
	return table
}

// costColumn returns the column that answers the cost asked for, or noField.
func (s *shape) costColumn(asked string) (int, error) {
	if s.header == nil && asked == "" && len(s.fields) > 2 && !slices.ContainsFunc(s.fields[3:], func(f field) bool { return f.numeric }) {
		return 2, nil
	}
	column, err := chooseCost(s.fields, asked, false)
	if err != nil && s.header == nil {
		return column, fmt.Errorf("line %d: there is no header, so columns go by their numbers: %w", s.firstLine, err)
	}
	return column, atLine(s.firstLine-1, err)
}
