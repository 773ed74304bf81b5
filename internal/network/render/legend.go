package render

import (
	"fmt"
	"slices"
	"strings"
)

const legendFont, legendLine = 12, 24

// legend flows keys across the page, in lines.
type legend struct {
	strings.Builder
	width float64
	at    point
}

// claim returns where the next key of that width goes.
func (l *legend) claim(width float64) point {
	if l.at.x+width > l.width {
		l.newLine()
	}
	at := l.at
	l.at.x += width
	return at
}

func (l *legend) newLine() {
	if l.at.x > 0 {
		l.at = point{0, l.at.y + legendLine}
	}
}

func (l *legend) text(at point, text string) {
	fmt.Fprintf(l, "<text x=\"%s\" y=\"%s\">%s</text>\n", number(at.x), number(at.y+0.35*legendFont), escape(text))
}

func (l *legend) key(text string, symbol func(centre point) string) {
	at := l.claim(textWidth(text, legendFont) + 42)
	l.WriteString(symbol(at.plus(point{11, 0})))
	l.text(at.plus(point{28, 0}), text)
}

func (l *legend) edgeKey(text, style string) {
	l.key(text, func(centre point) string {
		return fmt.Sprintf(`<path d="M%vh22" %s/>`, centre.minus(point{11, 0}), style)
	})
}

// legend explains what the scene shows, and nothing else.
func (s *scene) legend(width float64) (svg string, height float64) {
	l, sample := &legend{width: width}, min(2, int32(s.deepest))
	if sample == 0 {
		sample = outside
	}
	for r, text := range [...]string{root: "Root", terminal: "Terminal", relay: "Relay", unused: "Unused"} {
		if slices.Contains(s.roles, role(r)) {
			l.key(text, func(centre point) string {
				return marker(role(r), centre, min(reachOf(role(r), 7), 10), s.colour(sample))
			})
		}
	}
	if len(s.Tree) > 0 {
		text := "Tree edge"
		if slices.ContainsFunc(s.labels, func(l label) bool { return l.kind == costLabel }) {
			text += " and cost"
		}
		l.edgeKey(text, s.edgeStyle(sample))
	}
	notes := s.notes
	switch drawn := len(s.others); {
	case drawn == s.allOthers && drawn > 0:
		l.edgeKey("Other edge", otherStyle)
	case drawn > 0:
		l.edgeKey(fmt.Sprintf("Other edge (%d of %d: the cheapest at each vertex)", drawn, s.allOthers), otherStyle)
	case s.allOthers > 0:
		notes = append(slices.Clip(notes), fmt.Sprintf("Not drawn: %s outside the tree.", count(s.allOthers, "edge")))
	}
	l.newLine()
	s.depthKey(l)
	for _, note := range notes {
		l.newLine()
		l.text(l.claim(1), note)
	}
	l.newLine()
	return l.String(), l.at.y
}

// depthKey shows the colour of each depth, or of a dozen if there are more.
func (s *scene) depthKey(l *legend) {
	text := "Depth (hops from the root)"
	if s.numbered() {
		text = "Depth (hops from the root), shown in each marker"
	}
	keys := min(s.deepest, 12)
	if keys == 0 {
		return
	}
	l.text(l.claim(textWidth(text, legendFont)+6), text)
	width := max(22, textWidth(fmt.Sprint(s.deepest), 11)+8)
	for i := range keys {
		depth, at := int32(1+i*(s.deepest-1)/max(keys-1, 1)), l.claim(width+2)
		fmt.Fprintf(l, `<rect x="%s" y="%s" width="%s" height="16" rx="1.5" fill="%s"/>`,
			number(at.x), number(at.y-8), number(width), s.colour(depth))
		l.WriteString(digits(depth, at.plus(point{width / 2, 0}), 11, s.digitColour(depth)) + "\n")
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
