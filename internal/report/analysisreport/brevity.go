package analysisreport

// This file keeps the report short enough to read. It rounds numbers, packs short lines together, and leaves out the
// middle of long lists and the whole of long formulas, for which it points to the JSON.

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

const (
	// room is the width of a line beside its label, in columns.
	room = 78
	// maxFormula is the most characters of a formula that a reader is shown.
	maxFormula = 600
	// The most names or values that are listed in full, and the most if all are indexed and so alike.
	maxListed, maxIndexed = 16, 9
	// Of a longer list, so many names or lines are shown before the last.
	firstNames, firstLines = 3, 6
	// The most rows of a matrix that is written out, and the most entries in it that are not zero.
	maxMatrix, maxFilled = 16, 100
	// maxStrains is the most strains that are described one by one.
	maxStrains = 3

	// shownDigits are those of a rounded number.
	shownDigits = 4
	// An exact value is shown if it has at most maxExact characters, or as a fraction maxFraction. One with at most
	// maxDecimals after the point is written as a decimal.
	maxExact, maxFraction, maxDecimals = 24, 9, 7
)

func rounded(x float64) string { return phrase.Rounded(x, shownDigits) }

// valued returns "= 11600/63 ≈ 184.1", "= 100" or "≈ 1.853", after a space.
func valued(n exact.Number) document.Line {
	approximately := document.Text(" ≈ %s", rounded(n.Float))
	if n.Exact == nil || len(n.Exact.String()) > maxExact {
		return approximately
	}
	exactly := document.Text(" = ").Math(n.Exact)
	if n.Exact.Op() != ast.OpNumber {
		return exactly.Then(approximately)
	}
	switch decimals, ends := n.Exact.Value().FloatPrec(); {
	case n.Exact.Value().IsInt():
		return exactly
	case ends && decimals <= maxDecimals:
		return document.Text(" = %s", n.Exact.Value().FloatString(decimals))
	case len(n.Exact.String()) > maxFraction:
		return approximately
	}
	return exactly.Then(approximately)
}

// withValue returns a formula with its value after it, unless that is unknown or is the formula itself.
func withValue(line document.Line, n *exact.Number) document.Line {
	if n == nil {
		return line
	}
	value := valued(*n)
	if strings.HasSuffix(line.String(), value.String()) {
		return line
	}
	return line.Then(value)
}

// definition returns name = e, or says that e is too long to show.
func definition(name string, e *ast.Expr) document.Line {
	if length := len(e.String()); length > maxFormula {
		return symbol(name).Text(" has %d characters (see --json)", length)
	}
	return document.Equation(name, e)
}

// formula returns a line of e, or of words that stand for it if it is too long to show.
func formula(e *ast.Expr) document.Line {
	if length := len(e.String()); length > maxFormula {
		return document.Text("a formula of %d characters (see --json)", length)
	}
	return document.Math(e)
}

// conditionLine leaves out the middle of many conditions, and the whole of a very long one.
func conditionLine(condition *ast.Expr) document.Line {
	const first = 2
	line, parts := document.Math(condition), ast.Conjuncts(condition)
	if n := len(parts); n > maxIndexed {
		line = document.Math(ast.And(parts[:first]...))
		line = line.Text(" and … %d more (see --json) … and ", n-first-1).Math(parts[n-1])
	}
	if len(line.String()) > maxFormula {
		return document.Text("a long condition holds (see --json)")
	}
	return line
}

func countNonZero(matrix [][]*ast.Expr) int {
	return len(slices.DeleteFunc(slices.Concat(matrix...), func(e *ast.Expr) bool { return e.IsInt(0) }))
}

func isTooLarge(matrix [][]*ast.Expr) bool {
	return len(matrix) > maxMatrix || countNonZero(matrix) > maxFilled
}

// tooMany reports whether a list is to be abridged.
func tooMany(items []string) bool {
	areIndexed := !slices.ContainsFunc(items, func(item string) bool { return !strings.Contains(item, "[") })
	return len(items) > maxListed || areIndexed && len(items) > maxIndexed
}

// list joins names with commas, and leaves out the middle of many.
func list(names []string) string {
	if n := len(names); tooMany(names) {
		return fmt.Sprintf("%s, …, %s; %d in all", strings.Join(names[:firstNames], ", "), names[n-1], n)
	}
	return strings.Join(names, ", ")
}

// series is list with "and" before the last of a few names.
func series(names []string) string {
	if tooMany(names) {
		return list(names)
	}
	return phrase.Series(names)
}

// subject returns a series of names and the form of a verb that agrees with it, as "S and I are".
func subject(names []string, one, several string) string {
	return series(names) + " " + phrase.Agree(len(names), one, several)
}

// abridged leaves out the middle of many lines.
func abridged(lines []document.Line) []document.Line {
	texts := make([]string, min(len(lines), maxListed+1)) // No more are needed to tell that there are too many.
	for i := range texts {
		texts[i] = lines[i].String()
	}
	if !tooMany(texts) {
		return lines
	}
	last := len(lines) - 1
	gap := document.Text("… %d more (see --json) …", last-firstLines)
	return append(slices.Clone(lines[:firstLines]), gap, lines[last])
}

// commaList joins lines with commas, and leaves out the middle of many.
func commaList(lines []document.Line) document.Line { return document.Join(abridged(lines), ", ") }

// fitTogether reports whether two lines fit beside a label, with a separator between them.
func fitTogether(a document.Line, separator string, b document.Line) bool {
	return len(a.String())+len(separator)+len(b.String()) <= room
}

// packed puts several short lines on one, as far as they fit.
func packed(lines []document.Line) []document.Line {
	var out []document.Line
	for _, line := range lines {
		if last := len(out) - 1; last >= 0 && fitTogether(out[last], ", ", line) {
			out[last] = out[last].Beside(line)
		} else {
			out = append(out, line)
		}
	}
	return out
}

// alternatives packs conditions likewise, with "or" between them.
func alternatives(lines []document.Line) (out []document.Line) {
	for _, line := range lines {
		switch last := len(out) - 1; {
		case last < 0:
			out = append(out, line)
		case fitTogether(out[last], ", or ", line):
			out[last] = out[last].Text(", or ").Then(line)
		default:
			out = append(out, document.Text("or ").Then(line))
		}
	}
	return out
}
