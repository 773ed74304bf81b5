package graphio

import (
	"strings"
	"unicode"
)

// EdgeListHeader begins the edge lists that this program writes. Under it, quoted names are kept
// to the byte, carriage returns included.
const EdgeListHeader = "from,to,cost\n"

// EdgeListRow returns a row that Read gives back exactly. It quotes more than encoding/csv, which
// leaves bare the trailing blanks and leading # that a forgiving reader drops.
func EdgeListRow(from, to, cost string) string {
	return quoteName(from) + "," + quoteName(to) + "," + cost + "\n"
}

func quoteName(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}
