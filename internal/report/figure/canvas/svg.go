package canvas

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// SVG returns the picture as one svg element. It has no ids, style sheet or links, so any
// number of them can stand in one HTML page.
func (c *Canvas) SVG() ([]byte, error) {
	var s svgSurface
	page := c.page()
	s.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="%g %g %[1]g %[2]g" `,
		page.Width(), page.Height(), page.Min.X, page.Min.Y)
	s.write(`role="img" font-family="'Liberation Serif','Times New Roman',Times,serif" stroke-linejoin="round">` + "\n")
	s.printf("<title>%s</title>\n", escape(c.Description))
	white := color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	s.paths([][]Point{page.Corners()}, true, Style{Fill: white})
	c.replay(&s)
	s.write("</svg>\n")
	return s.file.Bytes(), s.err
}

// An svgSurface writes an element for each item.
type svgSurface struct {
	file bytes.Buffer
	err  error
}

func (s *svgSurface) write(text string)                 { s.file.WriteString(text) }
func (s *svgSurface) printf(format string, args ...any) { fmt.Fprintf(&s.file, format, args...) }

// escape makes text safe between tags. Characters that XML forbids become the replacement character.
func escape(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(text)
}

// short writes a length to a hundredth of a point.
func short(x float64) string {
	return strconv.FormatFloat(math.Round(x*100)/100+0, 'f', -1, 64)
}

// paint writes the colour of the fill or of the stroke.
func (s *svgSurface) paint(attribute string, c color.NRGBA) {
	if c.A == 0 {
		s.printf(` %s="none"`, attribute)
		return
	}
	s.printf(` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		s.printf(` %s-opacity="%s"`, attribute, short(float64(c.A)/255))
	}
}

// finishShape writes the attributes of a style, and ends the element.
func (s *svgSurface) finishShape(style Style) {
	s.paint("fill", style.Fill)
	if style.Stroke.A > 0 {
		s.paint("stroke", style.Stroke)
		s.printf(` stroke-width="%s"`, short(style.Width))
	}
	if len(style.Dash) > 0 {
		lengths := make([]string, len(style.Dash))
		for i, length := range style.Dash {
			lengths[i] = short(length)
		}
		s.printf(` stroke-dasharray="%s"`, strings.Join(lengths, " "))
	}
	s.write("/>\n")
}

func (s *svgSurface) paths(paths [][]Point, closed bool, style Style) {
	s.write(`<path d="`)
	for _, path := range paths {
		separator := "M"
		for _, p := range path {
			s.write(separator + short(p.X) + " " + short(p.Y))
			separator = " "
		}
		if closed {
			s.write("Z")
		}
	}
	s.write(`"`)
	s.finishShape(style)
}

func (s *svgSurface) circle(centre Point, radius float64, style Style) {
	s.printf(`<circle cx="%s" cy="%s" r="%s"`, short(centre.X), short(centre.Y), short(radius))
	s.finishShape(style)
}

func (s *svgSurface) label(l Label) {
	if l.Upward {
		s.printf(`<text transform="translate(%s %s)rotate(-90)"`, short(l.At.X), short(l.At.Y))
	} else {
		s.printf(`<text x="%s" y="%s"`, short(l.At.X), short(l.At.Y))
	}
	s.printf(` font-size="%s"`, short(l.Size))
	switch l.Anchor {
	case Middle:
		s.write(` text-anchor="middle"`)
	case End:
		s.write(` text-anchor="end"`)
	}
	s.paint("fill", l.Color)
	s.write(">")
	drop := 0.0 // that of the span before, from which dy is measured
	for _, span := range l.Text {
		attributes := ""
		if span.Italic {
			attributes += ` font-style="italic"`
		}
		if span.Level != Baseline {
			attributes += ` font-size="` + short(l.Size*span.Level.scale()) + `"`
		}
		if span.Gap != 0 {
			attributes += ` dx="` + short(l.Size*span.Gap) + `"`
		}
		if span.Level.drop() != drop {
			attributes += ` dy="` + short(l.Size*(span.Level.drop()-drop)) + `"`
			drop = span.Level.drop()
		}
		if attributes == "" {
			s.write(escape(span.Chars))
		} else {
			s.printf("<tspan%s>%s</tspan>", attributes, escape(span.Chars))
		}
	}
	s.write("</text>\n")
}

func (s *svgSurface) picture(area Rect, pixels *image.Paletted) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		s.err = err
	}
	s.printf(`<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" `,
		short(area.Min.X), short(area.Min.Y), short(area.Width()), short(area.Height()))
	s.printf(`href="data:image/png;base64,%s"/>`+"\n", base64.StdEncoding.EncodeToString(encoded.Bytes()))
}
