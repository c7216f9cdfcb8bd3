package grammar

import (
	"strconv"
	"strings"

	"epic/internal/dsl/source"
)

// A Misreading is arithmetic that can be read, but was probably printed as something else: copying
// from a PDF flattens 10⁻⁵ to 10−5, and a table's range 0.2–0.5 reads as a difference.
type Misreading struct {
	Warning *source.Diagnostic
	// OnlyInRate marks a typed 10-5, which may well mean 5 unless it is the value of a rate constant.
	OnlyInRate bool
}

// misreadings returns those of one statement. It works on tokens, since the evidence is in the
// blanks and in how a sign is spelled.
func misreadings(text string, tokens []token) []Misreading {
	var found []Misreading
	for i, t := range tokens {
		if t.Type != numberToken {
			continue
		}
		w := window{text: text, tokens: tokens, number: i}
		if m, ok := w.misreading(); ok {
			found = append(found, m)
		}
	}
	return found
}

// A window is the tokens around a number.
type window struct {
	text   string
	tokens []token
	number int // its index
}

// at returns the token so many places after the number, or the zero token beyond the statement.
func (w window) at(offset int) token {
	if i := w.number + offset; 0 <= i && i < len(w.tokens) {
		return w.tokens[i]
	}
	return token{}
}

// spelling returns the tokens from one offset to another as they stand in the text.
func (w window) spelling(from, to int) string {
	return w.text[w.at(from).Pos.Offset:w.at(to).end]
}

// isPasted reports whether a sign is a printer's, such as × or −, which few people type.
func (w window) isPasted(offset int) bool { return w.spelling(offset, offset) != w.at(offset).Value }

// isTight reports whether no blank stands on either side of a token.
func (w window) isTight(offset int) bool {
	return w.at(offset-1).touches(w.at(offset)) && w.at(offset).touches(w.at(offset+1))
}

// startsItem reports whether a value, a bracket or an item of a list starts at the offset.
func (w window) startsItem(offset int) bool {
	before := w.at(offset - 1)
	return before.isAny("=", ":", ",") || before.opens()
}

// endsItem reports whether a value, a bracket or an item of a list ends at the offset.
func (w window) endsItem(offset int) bool {
	after := w.at(offset + 1)
	isBeyondStatement := after.Type == 0
	return isBeyondStatement || after.is(",") || after.closes()
}

// misreading returns the first suspicion that fits the number.
func (w window) misreading() (Misreading, bool) {
	// A range comes before a bare power, since 10–14 is far more often days than 1e-14.
	for _, find := range []func() *source.Diagnostic{w.flatScientific, w.flatPositivePower, w.tableRange} {
		if d := find(); d != nil {
			return Misreading{Warning: d}, true
		}
	}
	if !w.isTenLessDigits() || !w.isTight(1) {
		return Misreading{}, false
	}
	d := w.at(0).errorf("%s is read as a subtraction", w.spelling(0, 2)).
		WithFix("write 1e-%s for a power of ten, or 10 - %[1]s to subtract", w.at(2).Value)
	return Misreading{Warning: d, OnlyInRate: !w.isPasted(1) || !w.endsItem(2)}, w.startsItem(0)
}

// isTenLessDigits recognises 10-5 and 10-12.
func (w window) isTenLessDigits() bool {
	isTenLess := w.at(0).Value == "10" && w.at(1).is("-")
	return isTenLess && isSmallExponent(w.at(2).Value) && !w.at(3).is("^")
}

// isSmallExponent reports whether text is one or two digits, as the power of ten of any real rate is.
func isSmallExponent(text string) bool {
	return 1 <= len(text) && len(text) <= 2 && strings.Trim(text, "0123456789") == ""
}

// hasMantissa reports whether a number and a * stand before this number.
func (w window) hasMantissa() bool { return w.at(-1).is("*") && w.at(-2).Type == numberToken }

// flatScientific finds 2.5*10-5, and 2.5 × 10 − 5.
func (w window) flatScientific() *source.Diagnostic {
	if !w.hasMantissa() || !w.isTenLessDigits() {
		return nil
	}
	if !w.isTight(1) && !w.isPasted(-1) && !w.isPasted(1) {
		return nil
	}
	mantissa, exponent := w.at(-2).short(), w.at(2).Value
	return w.at(-2).errorf("this is read as %s times 10, less %s", mantissa, exponent).
		WithFix("write %se-%s for a power of ten", mantissa, exponent)
}

// flatPositivePower finds 2.5 × 105. Without the printer's sign it is an ordinary product.
func (w window) flatPositivePower() *source.Diagnostic {
	exponent, startsWithTen := strings.CutPrefix(w.at(0).Value, "10")
	if !startsWithTen || !isSmallExponent(exponent) || exponent[0] == '0' {
		return nil
	}
	if !w.hasMantissa() || !w.isPasted(-1) || w.at(1).is("^") {
		return nil
	}
	mantissa := w.at(-2).short()
	return w.at(-2).errorf("this is read as %s times %s", mantissa, w.at(0).Value).
		WithFix("write %se%s for a power of ten, or * to multiply", mantissa, exponent)
}

// tableRange finds a whole value such as 0.2–0.5 or 1/7-1/5. A range rises, so as a difference it is
// negative, and nobody writes a negative number in that way.
func (w window) tableRange() *source.Diagnostic {
	lo, last := w.fraction(0)
	dash := last + 1
	if !w.startsItem(0) || !w.at(dash).is("-") || w.at(dash+1).Type != numberToken {
		return nil
	}
	hi, end := w.fraction(dash + 1)
	if !w.endsItem(end) || lo >= hi {
		return nil
	}
	isDash := strings.ContainsAny(w.spelling(dash, dash), "–—‒")
	isValue := w.at(-1).is("=")
	if !isDash && !isValue && !w.isTight(dash) {
		return nil
	}
	d := w.at(0).errorf("%s is read as a subtraction, which gives %.4g", w.spelling(0, end), lo-hi)
	d.Fix = "if it is a range, choose one value in it; 'epic sweep' can try them all"
	if w.isTenLessDigits() {
		d.Fix = "write 1e-" + w.at(2).Value + " for a power of ten; " + d.Fix
	}
	return d
}

// fraction returns the value of the number, or the quotient of two, that starts at an offset, and where it ends.
func (w window) fraction(offset int) (value float64, end int) {
	// A numeral beyond floating point is infinite, which serves as well.
	value, _ = strconv.ParseFloat(w.at(offset).Value, 64)
	if !w.at(offset+1).is("/") || w.at(offset+2).Type != numberToken {
		return value, offset
	}
	divisor, _ := strconv.ParseFloat(w.at(offset+2).Value, 64)
	return value / divisor, offset + 2
}
