// Package typeset sets formulas as in print, and writes them as MathML and TeX.
//
// An expression becomes a tree of boxes, each with an estimate of its width. Neither browsers nor
// TeX break a line inside a fraction or a bracket that grows, so [Box.Pieces] takes apart whatever
// is too wide, and the formats only have to break between the pieces.
package typeset

import (
	"slices"
	"unicode"
)

type kind uint8

const (
	row      kind = iota
	product       // a row of factors, with what stands between them
	variable      // italic
	word          // upright
	verbatim      // as typed
	bold          // the name of a matrix
	number
	sign     // punctuation, or an operator without room around it
	operator // + and its kin
	relation // = and its kin
	connective
	gap      // between factors
	fraction // numerator, denominator
	root
	subscript   // base, script
	superscript // base, script
	fenced      // text is the two brackets, which grow with the one part
	bracket     // one bracket of a fixed size
	grid        // the parts are rows of cells
)

// A Box is a formula or a part of one.
type Box struct {
	kind  kind
	text  string
	parts []Box
	width float64 // in ems, rather too much than too little
	tall  bool    // it holds a fraction
	opens bool    // it is an opening bracket
}

const scriptSize = 0.75

func leaf(k kind, text string) Box {
	b := Box{kind: k, text: text}
	for _, r := range text {
		switch {
		case r > unicode.MaxLatin1 && inName(r) && !unicode.Is(unicode.Greek, r): // TeX may show a code in its place
			b.width += 1.7
		case k == number, k == verbatim:
			b.width += 0.53
		case k == operator || k == relation || r == '−' || r == '±' || unicode.IsUpper(r) || r == 'm' || r == 'w':
			b.width += 0.85
		default:
			b.width += 0.55
		}
	}
	switch k {
	case operator, relation, connective:
		b.width += 0.5
	case gap:
		b.width = 0.17
	}
	return b
}

func node(k kind, parts ...Box) Box {
	b := Box{kind: k, parts: parts, tall: k == fraction}
	for _, part := range parts {
		b.width += part.width
		b.tall = b.tall || part.tall
	}
	switch k {
	case fraction:
		b.width = max(parts[0].width, parts[1].width) + 0.3
	case root:
		b.width++
	case subscript, superscript:
		b.width, b.tall = parts[0].width+scriptSize*parts[1].width, parts[0].tall
	}
	return b
}

// sequence returns the parts in a row, with those of rows among them set free.
func sequence(parts ...Box) Box {
	if len(parts) == 1 {
		return parts[0]
	}
	var flat []Box
	for _, part := range parts {
		if part.kind == row {
			flat = append(flat, part.parts...)
		} else {
			flat = append(flat, part)
		}
	}
	return node(row, flat...)
}

func fence(brackets string, inner Box) Box {
	b := node(fenced, inner)
	b.text = brackets
	if b.width += 0.8; b.tall {
		b.width += 0.9
	}
	return b
}

func (b Box) brackets() (opening, closing string) {
	pair := []rune(b.text)
	return string(pair[0]), string(pair[1])
}

// commas returns the items with commas between them.
func commas(items []Box) Box {
	var parts []Box
	for i, item := range items {
		if i > 0 {
			parts = append(parts, leaf(sign, ","))
		}
		parts = append(parts, item)
	}
	return sequence(parts...)
}

func call(function string, args ...Box) Box {
	return node(product, leaf(word, function), fence("()", commas(args)))
}

// first returns the leaf that is read first, or the bracket or root around it.
func (b Box) first() Box {
	for len(b.parts) > 0 && b.kind != fenced && b.kind != root {
		b = b.parts[0]
	}
	return b
}

// factors returns what b is a product of.
func (b Box) factors() []Box {
	if b.kind != product || b.isCall() {
		return []Box{b}
	}
	return slices.DeleteFunc(slices.Clone(b.parts), func(part Box) bool { return part.kind == gap || part.kind == sign })
}

// isCall reports whether b is a function with its arguments, which nothing stands between.
func (b Box) isCall() bool { return b.kind == product && b.parts[1].kind == fenced }

// multiply sets factors side by side, with a dot wherever they could be misread without one.
func multiply(factors ...Box) Box {
	if len(factors) == 0 {
		return leaf(number, "1")
	}
	var parts []Box
	for i, factor := range factors {
		switch {
		case i == 0:
		case needsDot(factors[i-1], factor):
			parts = append(parts, leaf(sign, "⋅"))
		default:
			parts = append(parts, leaf(gap, ""))
		}
		parts = append(parts, factor)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return node(product, parts...)
}

func needsDot(left, right Box) bool {
	long := func(b Box) bool {
		first := b.first()
		return b.kind != fraction && (first.kind == variable || first.kind == verbatim) && len([]rune(first.text)) > 1
	}
	switch right.kind {
	case fraction:
		return left.kind == number // or it would be a mixed number
	case fenced:
		return right.parts[0].first().text == "t" || long(left) // or it would be a function
	}
	return right.first().kind == number || left.kind != number && (long(left) || long(right))
}

// Width returns an estimate of b's width in ems.
func (b Box) Width() float64 { return b.width }

// Tall reports whether b needs more room than a line of text has.
func (b Box) Tall() bool { return b.tall }

// Numeral returns the digits of a formula that is nothing else, or "".
func (b Box) Numeral() string {
	if b.kind == number {
		return b.text
	}
	return ""
}
