package publish

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html"
	"strconv"
	"strings"

	"epic/internal/report/document"
	"epic/internal/report/typeset"
)

//go:embed page.css
var styleSheet string

// mathFont lets brackets and roots grow where the system has no font for mathematics, as on many phones.
//
//go:embed font/report-math.woff2
var mathFont []byte

// The room for a formula in ems: on a phone, beside a label on a wider screen or on paper, and across all of that.
const (
	narrowRoom = 18
	wideRoom   = 36
	pageRoom   = 44
	// A matrix reads so much better as a grid that on a phone it may be this much too wide, and scroll.
	matrixOverhang = 5
)

// A page writes a report in HTML. It has no script, and its policy lets it fetch nothing. Without a script it cannot
// measure the screen, so what must differ on a phone is written twice, and the style sheet shows one of the two.
type page writer

func escapeHTML(text string) string { return html.EscapeString(printable(text)) }

func (p page) write(title string, sections []document.Section) {
	p.out.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:">
<meta name="generator" content="epic">
<title>%s</title>
<style>
%s@font-face { font-family: "Report Math"; src: url(data:font/woff2;base64,%s); }
</style>
</head>
<body>
<main>
<h1>%[1]s</h1>
<nav aria-label="Contents">
`, escapeHTML(title), styleSheet, base64.StdEncoding.EncodeToString(mathFont))
	for i, section := range sections {
		if name, _ := splitHeading(section.Heading); name.String() != "" {
			p.out.printf("<a href=\"#section-%d\">%s</a>\n", i+1, p.line(name))
		}
	}
	p.out.write("</nav>\n")
	for i, section := range sections {
		p.out.printf("<section id=\"section-%d\">\n", i+1)
		if name, remark := splitHeading(section.Heading); remark != nil {
			p.out.printf("<h2>%s <small>%s</small></h2>\n", p.line(name), p.line(remark))
		} else if name.String() != "" {
			p.out.printf("<h2>%s</h2>\n", p.line(name))
		}
		for _, block := range section.Blocks {
			p.block(block)
		}
		p.out.write("</section>\n")
	}
	p.out.write("</main>\n</body>\n</html>\n")
}

func (p page) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		p.out.printf("<p>%s</p>\n", p.line(document.Line(block)))
	case document.Rows:
		p.rows(block)
	case document.Entry:
		p.out.printf("<div class=\"entry\">\n<h3>%s</h3>\n", p.line(words(block.Name)))
		p.rows(block.Rows)
		p.out.write("</div>\n")
	case document.Finding:
		p.out.printf("<div class=\"finding %s\">\n<div><b>%s</b> <small>%s</small></div>\n<div>\n",
			block.Tone, escapeHTML(block.Verdict), escapeHTML(block.Place))
		p.lines([]document.Line{block.Statement})
		p.rows(block.Rows)
		p.out.write("</div>\n</div>\n")
	case document.Matrix:
		p.matrix(block)
	case document.Table:
		p.table(block)
	case document.Figure:
		p.figure(block)
	}
}

// figure lets a phone scroll a picture rather than shrink its type beyond reading.
func (p page) figure(f document.Figure) {
	const leastScale = 0.55
	drawn := p.pictures[f.Name]
	least := leastScale * svgWidth(drawn.data)
	p.out.printf("<figure>\n<div class=\"picture\" style=\"--least: %.0fpt\">%s</div>\n", least, drawn.data)
	p.out.printf("<figcaption><b>Figure %d.</b> %s</figcaption>\n</figure>\n", drawn.number, p.line(f.Caption))
}

// svgWidth returns the width in points that an svg element states, or 0.
func svgWidth(svg []byte) float64 {
	_, after, _ := bytes.Cut(svg, []byte(` width="`))
	points, _, _ := bytes.Cut(after, []byte("pt"))
	width, _ := strconv.ParseFloat(string(points), 64)
	return width
}

func (p page) rows(rows document.Rows) {
	if !hasLabels(rows) {
		for _, row := range rows {
			p.lines(row.Lines)
		}
		return
	}
	p.out.write("<dl>\n")
	for _, row := range rows {
		p.out.printf("<dt>%s</dt>\n<dd>\n", p.line(words(row.Label)))
		p.lines(row.Lines)
		p.out.write("</dd>\n")
	}
	p.out.write("</dl>\n")
}

func (p page) lines(lines []document.Line) {
	for _, line := range lines {
		p.out.printf("<div class=\"line\">%s</div>\n", p.line(line))
	}
}

// matrix writes a grid where that fits, and elsewhere a list of entries.
func (p page) matrix(m document.Matrix) {
	grid, class := p.setter.Matrix(m), "entries"
	switch {
	case grid.Width() <= narrowRoom+matrixOverhang:
		p.out.printf("<div class=\"line\">%s</div>\n", mathElement(grid))
		return
	case grid.Width() <= pageRoom:
		p.out.printf("<div class=\"line wide\">%s</div>\n", mathElement(grid))
		class += " narrow"
	}
	p.out.printf("<div class=\"%s\">\n", class)
	for _, entry := range p.setter.Entries(m) {
		p.out.printf("<div class=\"line\">%s</div>\n", formulaHTML(entry, ""))
	}
	p.out.printf("<p class=\"remark\">%s</p>\n</div>\n", p.line(otherEntries(m)))
}

func (p page) table(t document.Table) {
	p.setter = p.setter.Flat()
	p.out.write("<div class=\"table\"><table>\n<thead><tr>")
	for _, heading := range t.Headings {
		p.out.printf("<th scope=\"col\">%s</th>", escapeHTML(heading))
	}
	p.out.write("</tr></thead>\n<tbody>\n")
	for _, cells := range t.Cells {
		p.out.write("<tr>")
		for _, cell := range cells {
			p.out.printf("<td>%s</td>", p.line(cell))
		}
		p.out.write("</tr>\n")
	}
	p.out.write("</tbody>\n</table></div>\n")
}

func (p page) line(line document.Line) string {
	var b strings.Builder
	runs := p.setter.Line(line)
	for i, run := range runs {
		switch {
		case run.Math != nil:
			var stop string // punctuation after the formula, which must not begin the next line
			if i+1 < len(runs) && !runs[i+1].Code {
				rest := strings.TrimLeft(runs[i+1].Text, ",.;:)")
				stop = strings.TrimSuffix(runs[i+1].Text, rest)
				runs[i+1].Text = rest
			}
			b.WriteString(formulaHTML(*run.Math, stop))
		case run.Code:
			b.WriteString("<code>" + escapeHTML(run.Text) + "</code>")
		default:
			b.WriteString(escapeHTML(run.Text))
		}
	}
	return b.String()
}

func mathElement(b typeset.Box) string { return `<math displaystyle="true">` + b.MathML() + "</math>" }

// formulaHTML writes a formula in pieces that a line may end between, and twice if a phone needs other pieces.
func formulaHTML(b typeset.Box, stop string) string {
	set := func(room float64) string {
		pieces := []typeset.Box{b}
		if b.Width() > narrowRoom {
			pieces = b.Pieces(room)
		}
		var elements []string
		for _, piece := range pieces {
			elements = append(elements, mathElement(piece))
		}
		if last := len(elements) - 1; stop != "" {
			elements[last] = `<span class="whole">` + elements[last] + stop + "</span>"
		}
		return strings.Join(elements, "<wbr>")
	}
	wide, narrow := set(wideRoom), set(narrowRoom)
	if wide == narrow {
		return wide
	}
	return `<span class="wide">` + wide + `</span><span class="narrow">` + narrow + "</span>"
}
