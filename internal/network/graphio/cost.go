package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/steiner-operator/steiner/internal/decimal"
	"github.com/steiner-operator/steiner/internal/network/graph"
)

// The costs that are computed, not read.
const (
	costHops = "hops"
	costGeo  = "geo"
)

func computed(cost string) bool {
	return strings.EqualFold(cost, costHops) || strings.EqualFold(cost, costGeo)
}

// field is a column, or an attribute of edges.
type field struct {
	name    string
	numeric bool
}

var usualCosts = []string{
	"cost", "costs", "weight", "length", "distance", "dist", "price", "km", "miles", "w",
	"kosten", "gewicht", "länge", "distanz", "entfernung", "preis", "coût", "cout", "poids", "coste", "costo", "custo", "peso",
}

// nameWords splits a field's name, such as "Length (km)" or "fromNode", into words in lower case.
func nameWords(name string) []string {
	const longest = 100
	var spaced strings.Builder
	previous := ' '
	for _, r := range name[:min(len(name), longest)] {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || unicode.IsDigit(r) && unicode.IsLetter(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// costRank says how well a field's name answers the cost that was asked for. Zero is not at all.
func costRank(name, asked string) int {
	switch {
	case asked != "" && name == asked:
		return 2
	case asked != "" && strings.EqualFold(name, asked):
		return 1
	case asked != "":
		return 0
	case strings.EqualFold(name, "cost"):
		return 3
	}
	words := nameWords(name)
	if len(words) > 1 && slices.Contains([]string{"edge", "link", "total"}, words[0]) {
		words = words[1:]
	}
	// One more word is a unit. "Cost per km" and "cost centre" are something else.
	if len(words) == 0 || len(words) > 2 || len(words) == 2 && !isUnit(words[1]) {
		return 0
	}
	if words[0] == "cost" {
		return 2
	}
	if slices.Contains(usualCosts, words[0]) {
		return 1
	}
	return 0
}

func isUnit(word string) bool {
	return word != "id" && len(word) <= 3 || slices.Contains([]string{"miles", "metres", "meters", "euro", "euros"}, word)
}

// noField is chooseCost's answer when costs are to be computed.
const noField = -1

// chooseCost returns the one field that best answers the cost asked for.
func chooseCost(fields []field, asked string, geographic bool) (int, error) {
	best, bestRank, tied := noField, 0, false
	for i, f := range fields {
		if rank := costRank(f.name, asked); rank > bestRank {
			best, bestRank, tied = i, rank, false
		} else if rank == bestRank && rank > 0 {
			tied = true
		}
	}
	switch {
	case best != noField && !tied, best == noField && computed(asked):
		return best, nil
	case asked == "":
		return noField, fmt.Errorf("it is unclear what an edge costs; %s", costChoices(fields, geographic))
	case tied:
		return noField, fmt.Errorf("more than one column or attribute is named %.80q; rename one", asked)
	}
	return noField, fmt.Errorf("the edges have no %.80q; %s", asked, costChoices(fields, geographic))
}

func costChoices(fields []field, geographic bool) string {
	const shown = 20
	var choices []string
	for _, f := range fields {
		if f.numeric && f.name != "" && len(choices) < shown {
			choices = append(choices, fmt.Sprintf("%.60q", f.name))
		}
	}
	choices = append(choices, costHops+" (1 for each edge)")
	if geographic {
		choices = append(choices, costGeo+" (great-circle kilometres)")
	}
	return "set --cost, or spec.graph.cost, to one of: " + strings.Join(choices, ", ")
}

// overrideCosts answers the cost asked for in a format whose edges have just one.
func overrideCosts(network *graph.Network, asked string) error {
	if strings.EqualFold(asked, "weight") {
		return nil
	}
	at, err := chooseCost([]field{{name: "cost", numeric: true}}, asked, network.Geographic)
	if err != nil || at != noField {
		return err
	}
	return computeCosts(network, asked)
}

func computeCosts(network *graph.Network, asked string) error {
	if strings.EqualFold(asked, costHops) {
		for i := range network.Links {
			network.Links[i].Cost = decimal.Number{Units: 1}
		}
		return nil
	}
	if !network.Geographic {
		return errors.New("the cost geo needs the longitude and latitude of vertices, and the file has none")
	}
	directions := make([]direction, len(network.Names))
	for v, name := range network.Names {
		if point, placed := network.Positions[name]; placed {
			directions[v] = directionOf(point.X*radiansPerDegree, point.Y*radiansPerDegree)
		}
	}
	for i, link := range network.Links {
		for _, v := range [...]graph.Vertex{link.From, link.To} {
			if directions[v] == (direction{}) {
				return fmt.Errorf("the cost geo needs the longitude and latitude of vertex %.80q, which has no valid ones", network.Names[v])
			}
		}
		network.Links[i].Cost = kilometres(directions[link.From], directions[link.To])
	}
	return nil
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
