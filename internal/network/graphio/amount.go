package graphio

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// amount is a number as a spreadsheet shows it, such as "1.234,50 €".
type amount struct {
	value decimal.Number
	// mark is the decimal mark that the text shows or implies, if any.
	mark byte
	// doubtful says that the mark may instead group thousands, as in "1,234".
	doubtful bool
	currency string
}

var (
	pointGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	commaGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$`)
	spaceGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([\pZ'’]\d{3})+([.,]\d*)?$`)
)

func isAmount(text string) bool {
	_, err := parseAmount(text)
	return err == nil
}

func isCurrency(r rune) bool { return unicode.Is(unicode.Sc, r) }

func parseAmount(text string) (a amount, err error) {
	plain := text
	if strings.ContainsFunc(text, func(r rune) bool { return r < '+' || r > '9' }) {
		plain, a.currency = undress(text)
	}
	points, commas := strings.Count(plain, "."), strings.Count(plain, ",")
	switch {
	case points+commas == 1:
		at := strings.IndexAny(plain, ".,")
		whole := strings.TrimLeft(plain[:at], "+-")
		a.mark = plain[at]
		a.doubtful = len(plain)-at == 4 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && !strings.ContainsAny(plain, "eE")
	case points+commas == 0:
	case pointGrouped.MatchString(plain):
		a.mark, plain = ',', strings.ReplaceAll(plain, ".", "")
	case commaGrouped.MatchString(plain):
		a.mark, plain = '.', strings.ReplaceAll(plain, ",", "")
	}
	if a.value, err = decimal.Parse(strings.Replace(plain, ",", ".", 1)); err != nil {
		// The message should quote what the file has.
		_, err = parseCost(text)
	}
	return a, err
}

// undress takes off a currency sign, a typographic minus, and spaces or apostrophes that group thousands.
func undress(text string) (plain, currency string) {
	plain = strings.Replace(strings.TrimSpace(text), "−", "-", 1)
	sign := ""
	if rest, negative := strings.CutPrefix(plain, "-"); negative {
		sign, plain = "-", rest
	}
	if bare := strings.TrimFunc(plain, isCurrency); bare != plain {
		currency, plain = strings.Replace(plain, bare, "", 1), strings.TrimSpace(bare)
	}
	if spaceGrouped.MatchString(plain) {
		plain = strings.Map(func(r rune) rune {
			if r < '+' || r > '9' {
				return -1
			}
			return r
		}, plain)
	}
	return sign + plain, currency
}

// amountColumn reads a column of costs, in which the clear numbers settle the doubtful ones.
type amountColumn struct {
	sawPoint, sawComma bool
	currency           string
	doubts             []doubt
}

type doubt struct {
	link, line int32
	mark       byte
	text       string
}

// read parses the cost of the network's next link.
func (c *amountColumn) read(text string, link, line int) (decimal.Number, error) {
	a, err := parseAmount(text)
	switch {
	case err != nil:
		return a.value, err
	case a.currency != "" && c.currency != "" && a.currency != c.currency:
		return a.value, fmt.Errorf("the cost %.40q is not in %.10s, as those above it are", text, c.currency)
	case a.doubtful:
		c.doubts = append(c.doubts, doubt{link: int32(link), line: int32(line), mark: a.mark, text: text})
	case a.mark == '.':
		c.sawPoint = true
	case a.mark == ',':
		c.sawComma = true
	}
	c.currency = cmp.Or(c.currency, a.currency)
	return a.value, nil
}

// settle decides the doubtful costs. Where no cost is clear, a mark that is usual with the separator is decimal.
func (c *amountColumn) settle(network *graph.Network, separator byte) error {
	mark := byte('.')
	if c.sawComma || !c.sawPoint && separator == ';' {
		mark = ','
	}
	for _, d := range c.doubts {
		cost := &network.Links[d.link].Cost
		thousands, _, _ := cost.Rescale(3)
		if c.sawPoint == c.sawComma && (c.sawPoint || d.mark != mark) {
			return fmt.Errorf("line %d: the cost %.40q could be %s or %d; write it without a thousands separator, or with a fourth decimal place",
				d.line, d.text, cost, thousands)
		}
		if d.mark != mark {
			*cost = decimal.Number{Units: thousands}
		}
	}
	return nil
}
