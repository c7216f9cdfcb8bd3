package sbml

import (
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// number reads MathML's <cn>. Two of its types have two parts, as in 1<sep/>3.
func (r *reader) number(e *element) *ast.Expr {
	kind, parted := e.attr("type"), len(e.children) == 1 && e.children[0].name == "sep"
	isPlain := kind == "" || kind == "real" || kind == "integer"
	switch base := e.attr("base"); {
	case base != "" && base != "10":
		r.refuse(e, "a number in base %s", base)
	case kind == "e-notation" && parted:
		return r.numeral(e, e.text+"e"+e.children[0].tail)
	case kind == "rational" && parted:
		return ast.New(ast.OpDiv, r.numeral(e, e.text), r.numeral(e, e.children[0].tail))
	case isPlain && e.children == nil:
		return r.numeral(e, e.text)
	default:
		r.fail(e, "this is not a number of type real, integer, rational or e-notation")
	}
	return placeholder()
}

// numeral returns the exact value of a decimal number.
func (r *reader) numeral(at *element, text string) *ast.Expr {
	digits, negative := strings.CutPrefix(strings.ToLower(text), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	if digits == "inf" || digits == "nan" {
		r.refuse(at, "the value %s", text)
		return placeholder()
	}
	n, problem := grammar.Numeral(digits, at.pos)
	if problem != nil {
		r.fail(at, "%s", problem.Message)
		return placeholder()
	}
	value := ast.Literal(n.Value, tidyNumeral(digits))
	if negative && n.Value.Sign() != 0 {
		return ast.New(ast.OpNeg, value)
	}
	return value
}

// tidyNumeral drops the idle zeros and signs of a numeral such as 1.50e-05.
func tidyNumeral(text string) string {
	digits, exponent, _ := strings.Cut(text, "e")
	whole, fraction, _ := strings.Cut(digits, ".")
	tidy := strings.TrimLeft(whole, "0")
	if tidy == "" {
		tidy = "0"
	}
	fraction = strings.TrimRight(fraction, "0")
	if fraction != "" {
		tidy += "." + fraction
	}
	switch power := strings.TrimLeft(exponent, "+-0"); {
	case power == "":
		return tidy
	case exponent[0] == '-':
		return tidy + "e-" + power
	default:
		return tidy + "e" + power
	}
}
