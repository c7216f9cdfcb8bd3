package typeset

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A kind says what a box is, and so what its text and its parts mean.
type kind uint8

const (
	row      kind = iota // parts side by side
	product              // a row of factors, with what stands between them
	variable             // italic
	word                 // upright
	verbatim             // as typed
	bold                 // the name of a matrix
	number
	sign       // punctuation, or an operator without room around it
	operator   // + and its kin
	relation   // = and its kin
	connective // and, or, if and their kin
	gap        // between factors
	fraction   // numerator, denominator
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

// Estimates of widths, in ems.
const (
	digitWidth      = 0.53 // also of any character of a typewriter
	letterWidth     = 0.55
	wideLetterWidth = 0.85 // of capitals, m, w and signs
	codeWidth       = 1.7  // of the Unicode number that TeX shows for a letter that it lacks
	operatorSpace   = 0.5  // on both sides together
	gapWidth        = 0.17
	barOverhang     = 0.3 // of a fraction's bar
	rootSignWidth   = 1
	bracketsWidth   = 0.8 // of a pair
	tallExtraWidth  = 0.9 // more for a pair that has grown
	scriptSize      = 0.75
)

// leaf returns a box of text.
func leaf(k kind, text string) Box {
	b := Box{kind: k, text: text}
	for _, r := range text {
		b.width += characterWidth(k, r)
	}
	switch k {
	case operator, relation, connective:
		b.width += operatorSpace
	case gap:
		b.width = gapWidth
	}
	return b
}

func characterWidth(k kind, r rune) float64 {
	switch {
	case r > unicode.MaxLatin1 && inName(r) && !unicode.Is(unicode.Greek, r):
		return codeWidth
	case k == number, k == verbatim:
		return digitWidth
	case k == operator, k == relation, unicode.IsUpper(r), strings.ContainsRune("−±mw", r):
		return wideLetterWidth
	}
	return letterWidth
}

// node returns a box of parts.
func node(k kind, parts ...Box) Box {
	b := Box{kind: k, parts: parts, tall: k == fraction}
	for _, part := range parts {
		b.width += part.width
		b.tall = b.tall || part.tall
	}
	switch k {
	case fraction:
		b.width = max(parts[0].width, parts[1].width) + barOverhang
	case root:
		b.width += rootSignWidth
	case subscript, superscript:
		b.width = parts[0].width + scriptSize*parts[1].width
		b.tall = parts[0].tall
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

// fence puts a pair of brackets, such as "()", around a box.
func fence(brackets string, inner Box) Box {
	b := node(fenced, inner)
	b.text = brackets
	b.width += bracketsWidth
	if b.tall {
		b.width += tallExtraWidth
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

// apply sets f(argument).
func apply(f, argument Box) Box { return node(product, f, fence("()", argument)) }

// call sets a function with an upright name.
func call(function string, args ...Box) Box { return apply(leaf(word, function), commas(args)) }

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
	isBetweenFactors := func(part Box) bool { return part.kind == gap || part.kind == sign }
	return slices.DeleteFunc(slices.Clone(b.parts), isBetweenFactors)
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

// needsDot reports whether two factors side by side could be read as something other than their product.
func needsDot(left, right Box) bool {
	switch right.kind {
	case fraction:
		return left.kind == number // It would be a mixed number.
	case fenced:
		return right.parts[0].first().text == "t" || left.startsWithWord() // It would be a function.
	}
	if right.first().kind == number {
		return true
	}
	return left.kind != number && (left.startsWithWord() || right.startsWithWord())
}

// startsWithWord reports whether b starts with a name of several letters, which could run into another.
func (b Box) startsWithWord() bool {
	first := b.first()
	isName := first.kind == variable || first.kind == verbatim
	return b.kind != fraction && isName && utf8.RuneCountInString(first.text) > 1
}

// isInfix reports whether b is an operator between terms. The × of 2×10³ is part of a number.
func (b Box) isInfix() bool { return b.kind == operator && b.text != "×" }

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
