package typeset

import (
	"html"
	"strings"
	"unicode/utf8"
)

// MathML returns b as the contents of a math element, in MathML Core.
func (b Box) MathML() string {
	var w mathML
	w.contents(b)
	return w.out.String()
}

// A mathML writes boxes as elements. It states the space around each sign, since a browser would take a sign at the
// start or end of a piece of a formula for a prefix or a suffix.
type mathML struct{ out strings.Builder }

// token writes an element that holds text.
func (w *mathML) token(tag, attributes, text string) {
	w.out.WriteString("<" + tag + attributes + ">" + html.EscapeString(text) + "</" + tag + ">")
}

func (w *mathML) element(tag string, parts ...Box) {
	w.out.WriteString("<" + tag + ">")
	for _, part := range parts {
		w.box(part)
	}
	w.out.WriteString("</" + tag + ">")
}

// contents writes b where a row is implied.
func (w *mathML) contents(b Box) {
	if b.kind != row {
		w.box(b)
		return
	}
	for _, part := range b.parts {
		w.box(part)
	}
}

func (w *mathML) box(b Box) {
	const tight = ` lspace="0" rspace="0"`
	switch b.kind {
	case row, product:
		w.element("mrow", b.parts...)
	case variable:
		if utf8.RuneCountInString(b.text) == 1 {
			w.token("mi", "", b.text)
		} else {
			w.token("mi", ` class="name"`, b.text)
		}
	case word:
		w.token("mi", ` mathvariant="normal"`, b.text)
	case bold:
		w.token("mi", "", strings.Map(boldCapital, b.text))
	case verbatim:
		w.token("mtext", ` class="typed"`, b.text)
	case number:
		w.token("mn", "", b.text)
	case sign:
		switch b.text {
		case ",":
			w.token("mo", ` lspace="0" rspace="0.25em"`, b.text)
		case "⋅":
			w.token("mo", ` lspace="0.1em" rspace="0.1em"`, b.text)
		default:
			w.token("mo", tight, b.text)
		}
	case operator, relation:
		w.token("mo", ` form="infix"`, b.text)
	case connective:
		w.token("mo", ` lspace="0.4em" rspace="0.4em"`, b.text)
	case gap:
		w.token("mo", ` lspace="0" rspace="0.1em"`, "\u2062") // invisible times
	case fraction:
		w.element("mfrac", b.parts...)
	case root:
		w.element("msqrt", b.parts...)
	case subscript:
		w.element("msub", b.parts...)
	case superscript:
		if base := b.parts[0]; base.kind == subscript {
			w.element("msubsup", base.parts[0], base.parts[1], b.parts[1])
		} else {
			w.element("msup", b.parts...)
		}
	case fenced:
		opening, closing := b.brackets()
		size := tight + ` stretchy="false"`
		if b.tall {
			size = tight + ` stretchy="true" symmetric="true"`
		}
		w.out.WriteString("<mrow>")
		w.token("mo", size, opening)
		w.contents(b.parts[0])
		w.token("mo", size, closing)
		w.out.WriteString("</mrow>")
	case bracket:
		if b.tall {
			// The empty space gives the bracket something to grow to.
			w.out.WriteString("<mrow>")
			w.token("mo", tight+` stretchy="true" symmetric="true" minsize="2em"`, b.text)
			w.out.WriteString(`<mspace height="1.25em" depth="0.75em"></mspace></mrow>`)
		} else {
			w.token("mo", tight+` stretchy="false"`, b.text)
		}
	case grid:
		w.out.WriteString(`<mtable displaystyle="true">`)
		for _, cells := range b.parts {
			w.out.WriteString("<mtr>")
			for _, cell := range cells.parts {
				w.element("mtd", cell)
			}
			w.out.WriteString("</mtr>")
		}
		w.out.WriteString("</mtable>")
	}
}

// boldCapital uses Unicode's letters for mathematics, since MathML Core has no bold variant.
func boldCapital(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r - 'A' + '𝐀'
	}
	return r
}
