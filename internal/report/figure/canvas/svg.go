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
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="%g %g %[1]g %[2]g" role="img" `+
		`font-family="'Liberation Serif','Times New Roman',Times,serif" stroke-linejoin="round">`+"\n",
		page.Width(), page.Height(), page.Min.X, page.Min.Y)
	fmt.Fprintf(&s, "<title>%s</title>\n", escape(c.Description))
	s.paths([][]Point{page.Corners()}, true, Style{Fill: color.NRGBA{255, 255, 255, 255}})
	c.replay(&s)
	s.WriteString("</svg>\n")
	return s.Bytes(), s.err
}

type svgSurface struct {
	bytes.Buffer
	err error
}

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

func (s *svgSurface) paint(attribute string, c color.NRGBA) {
	if c.A == 0 {
		fmt.Fprintf(s, ` %s="none"`, attribute)
		return
	}
	fmt.Fprintf(s, ` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		fmt.Fprintf(s, ` %s-opacity="%s"`, attribute, short(float64(c.A)/255))
	}
}

func (s *svgSurface) finishShape(style Style) {
	s.paint("fill", style.Fill)
	if style.Stroke.A > 0 {
		s.paint("stroke", style.Stroke)
		fmt.Fprintf(s, ` stroke-width="%s"`, short(style.Width))
	}
	if len(style.Dash) > 0 {
		lengths := make([]string, len(style.Dash))
		for i, length := range style.Dash {
			lengths[i] = short(length)
		}
		fmt.Fprintf(s, ` stroke-dasharray="%s"`, strings.Join(lengths, " "))
	}
	s.WriteString("/>\n")
}

func (s *svgSurface) paths(paths [][]Point, closed bool, style Style) {
	s.WriteString(`<path d="`)
	for _, path := range paths {
		separator := "M"
		for _, p := range path {
			s.WriteString(separator + short(p.X) + " " + short(p.Y))
			separator = " "
		}
		if closed {
			s.WriteByte('Z')
		}
	}
	s.WriteByte('"')
	s.finishShape(style)
}

func (s *svgSurface) circle(centre Point, radius float64, style Style) {
	fmt.Fprintf(s, `<circle cx="%s" cy="%s" r="%s"`, short(centre.X), short(centre.Y), short(radius))
	s.finishShape(style)
}

func (s *svgSurface) label(l Label) {
	if l.Upward {
		fmt.Fprintf(s, `<text transform="translate(%s %s)rotate(-90)"`, short(l.At.X), short(l.At.Y))
	} else {
		fmt.Fprintf(s, `<text x="%s" y="%s"`, short(l.At.X), short(l.At.Y))
	}
	fmt.Fprintf(s, ` font-size="%s"`, short(l.Size))
	switch l.Anchor {
	case Middle:
		s.WriteString(` text-anchor="middle"`)
	case End:
		s.WriteString(` text-anchor="end"`)
	}
	s.paint("fill", l.Color)
	s.WriteByte('>')
	drop := 0.0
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
			s.WriteString(escape(span.Chars))
		} else {
			fmt.Fprintf(s, "<tspan%s>%s</tspan>", attributes, escape(span.Chars))
		}
	}
	s.WriteString("</text>\n")
}

func (s *svgSurface) picture(area Rect, pixels *image.Paletted) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		s.err = err
	}
	fmt.Fprintf(s, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`+"\n",
		short(area.Min.X), short(area.Min.Y), short(area.Width()), short(area.Height()), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}
