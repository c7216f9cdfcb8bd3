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
)

// A page is a report in HTML. It has no script, and its policy lets it fetch nothing.
type page struct{ *report }

func escapeHTML(text string) string { return html.EscapeString(printable(text)) }

func (p *page) write() {
	p.printf(`<!DOCTYPE html>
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
`, escapeHTML(p.title), styleSheet, base64.StdEncoding.EncodeToString(mathFont))
	for i, section := range p.sections {
		if name, _ := splitHeading(section.Heading); name.String() != "" {
			p.printf("<a href=\"#section-%d\">%s</a>\n", i+1, p.line(name))
		}
	}
	p.WriteString("</nav>\n")
	for i, section := range p.sections {
		p.printf("<section id=\"section-%d\">\n", i+1)
		if name, remark := splitHeading(section.Heading); remark != nil {
			p.printf("<h2>%s <small>%s</small></h2>\n", p.line(name), p.line(remark))
		} else if name.String() != "" {
			p.printf("<h2>%s</h2>\n", p.line(name))
		}
		for _, block := range section.Blocks {
			p.block(block)
		}
		p.WriteString("</section>\n")
	}
	p.WriteString("</main>\n</body>\n</html>\n")
}

func (p *page) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		p.printf("<p>%s</p>\n", p.line(document.Line(block)))
	case document.Rows:
		p.rows(block)
	case document.Entry:
		p.printf("<div class=\"entry\">\n<h3>%s</h3>\n", p.line(words(block.Name)))
		p.rows(block.Rows)
		p.WriteString("</div>\n")
	case document.Finding:
		p.printf("<div class=\"finding %s\">\n<div><b>%s</b> <small>%s</small></div>\n<div>\n", block.Tone, escapeHTML(block.Verdict), escapeHTML(block.Place))
		p.lines([]document.Line{block.Statement})
		p.rows(block.Rows)
		p.WriteString("</div>\n</div>\n")
	case document.Matrix:
		p.matrix(block)
	case document.Table:
		p.table(block)
	case document.Figure:
		p.figure(block)
	}
}

// figure lets a phone scroll a picture rather than shrink its type beyond reading.
func (p *page) figure(f document.Figure) {
	const leastScale = 0.55
	drawn := p.pictures[f.Name]
	_, after, _ := bytes.Cut(drawn.data, []byte(` width="`))
	points, _, _ := bytes.Cut(after, []byte("pt"))
	width, _ := strconv.ParseFloat(string(points), 64) // 0 sets no bound
	p.printf("<figure>\n<div class=\"picture\" style=\"--least: %.0fpt\">%s</div>\n", leastScale*width, drawn.data)
	p.printf("<figcaption><b>Figure %d.</b> %s</figcaption>\n</figure>\n", drawn.number, p.line(f.Caption))
}

func (p *page) rows(rows document.Rows) {
	if !hasLabels(rows) {
		for _, row := range rows {
			p.lines(row.Lines)
		}
		return
	}
	p.WriteString("<dl>\n")
	for _, row := range rows {
		p.printf("<dt>%s</dt>\n<dd>\n", p.line(words(row.Label)))
		p.lines(row.Lines)
		p.WriteString("</dd>\n")
	}
	p.WriteString("</dl>\n")
}

func (p *page) lines(lines []document.Line) {
	for _, line := range lines {
		p.printf("<div class=\"line\">%s</div>\n", p.line(line))
	}
}

// matrix writes a grid where that fits, and elsewhere a list of entries.
func (p *page) matrix(m document.Matrix) {
	grid, class := p.Matrix(m), "entries"
	switch {
	case grid.Width() <= narrowRoom+5:
		p.printf("<div class=\"line\">%s</div>\n", mathElement(grid))
		return
	case grid.Width() <= pageRoom:
		p.printf("<div class=\"line wide\">%s</div>\n", mathElement(grid))
		class += " narrow"
	}
	p.printf("<div class=\"%s\">\n", class)
	for _, entry := range p.Entries(m) {
		p.printf("<div class=\"line\">%s</div>\n", formulaHTML(entry, ""))
	}
	p.printf("<p class=\"remark\">%s</p>\n</div>\n", p.line(otherEntries(m)))
}

func (p *page) table(t document.Table) {
	defer p.flatten()()
	p.WriteString("<div class=\"table\"><table>\n<thead><tr>")
	for _, heading := range t.Headings {
		p.printf("<th scope=\"col\">%s</th>", escapeHTML(heading))
	}
	p.WriteString("</tr></thead>\n<tbody>\n")
	for _, cells := range t.Cells {
		p.WriteString("<tr>")
		for _, cell := range cells {
			p.printf("<td>%s</td>", p.line(cell))
		}
		p.WriteString("</tr>\n")
	}
	p.WriteString("</tbody>\n</table></div>\n")
}

func (p *page) line(line document.Line) string {
	var b strings.Builder
	runs := p.Line(line)
	for i, run := range runs {
		switch {
		case run.Math != nil:
			var stop string // which must not begin the next line
			if i+1 < len(runs) && !runs[i+1].Code {
				rest := strings.TrimLeft(runs[i+1].Text, ",.;:)")
				stop, runs[i+1].Text = strings.TrimSuffix(runs[i+1].Text, rest), rest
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
