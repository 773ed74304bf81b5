package render

import (
	"fmt"
	"math"
	"strings"
)

const (
	textColour   = "#1c2430"
	quietColour  = "#5d6673"
	rootColour   = "#d55e00"
	unusedColour = "#a3aab4"
	otherColour  = "#b9bfc8"
	guideColour  = "#e8ebef"
)

// ramp follows viridis, whose lightness alone gives the order, and stops before its yellow fades
// into the page.
var ramp = [][3]float64{{68, 1, 84}, {62, 74, 137}, {38, 130, 142}, {53, 183, 121}, {170, 205, 40}}

// shade returns where a depth lies between the first, 0, and the deepest, 1.
func (s *scene) shade(depth int32) float64 {
	return clamp(float64(depth-1)/float64(max(s.deepest-1, 2)), 0, 1)
}

func (s *scene) colour(depth int32) string {
	if depth == outside {
		return quietColour
	}
	along := s.shade(depth) * float64(len(ramp)-1)
	stop := min(int(along), len(ramp)-2)
	var rgb [3]byte
	for i, from := range ramp[stop] {
		rgb[i] = byte(math.Round(from + (ramp[stop+1][i]-from)*(along-float64(stop))))
	}
	return fmt.Sprintf("#%x", rgb)
}

// edgeStyle makes edges lighter and thinner with depth.
func (s *scene) edgeStyle(depth int32) string {
	return fmt.Sprintf(`stroke="%s" stroke-width="%s"`, s.colour(depth), number(s.radius*(0.42-0.18*s.shade(depth))))
}

// digitColour returns a colour that can be read on a terminal.
func (s *scene) digitColour(depth int32) string {
	if s.shade(depth) > 0.6 {
		return textColour
	}
	return "#fff"
}

func reachOf(r role, radius float64) float64 {
	switch r {
	case root:
		return max(1.7*radius, 14)
	case unused:
		return max(0.42*radius, 2)
	default:
		return radius
	}
}

// marker returns the shape of a role: a star, a square, a ring or a dot.
func marker(r role, at point, reach float64, colour string) string {
	circle := func(radius float64, style string) string {
		return fmt.Sprintf(`<circle cx="%s" cy="%s" r="%s" %s/>`, number(at.x), number(at.y), number(radius), style)
	}
	switch r {
	case root:
		corners := make([]point, 10)
		for i := range corners {
			corners[i] = at.plus(polar(reach*(1.1-0.55*float64(i%2)), math.Pi*(float64(i)/5-0.5)))
		}
		return fmt.Sprintf(`<polygon points="%s" fill="%s" stroke="#fff"/>`, joined(corners), rootColour)
	case terminal:
		return fmt.Sprintf(`<rect x="%s" y="%s" width="%[3]s" height="%[3]s" rx="1.5" fill="%s"/>`,
			number(at.x-0.92*reach), number(at.y-0.92*reach), number(1.84*reach), colour)
	case relay:
		return circle(0.9*reach, fmt.Sprintf(`fill="#fff" stroke="%s" stroke-width="%s"`, colour, number(0.22*reach)))
	default:
		return circle(reach, `fill="`+unusedColour+`"`)
	}
}

func joined(line []point) string {
	points := make([]string, len(line))
	for i, p := range line {
		points[i] = p.String()
	}
	return strings.Join(points, " ")
}
