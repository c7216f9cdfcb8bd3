package analysisreport

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

func pick(names []string, indices []int) []string {
	picked := make([]string, len(indices))
	for k, i := range indices {
		picked[k] = names[i]
	}
	return picked
}

// The most names or values that are listed in full, and the most if all are indexed and so alike.
const maxListed, maxIndexed = 16, 9

func tooMany(items []string) bool {
	return len(items) > maxListed ||
		len(items) > maxIndexed && !slices.ContainsFunc(items, func(item string) bool { return !strings.Contains(item, "[") })
}

// list joins names with commas, and leaves out the middle of many.
func list(names []string) string {
	if n := len(names); tooMany(names) {
		return fmt.Sprintf("%s, …, %s; %d in all", strings.Join(names[:3], ", "), names[n-1], n)
	}
	return strings.Join(names, ", ")
}

// maxExact is the most characters of an exact value that the report shows.
const maxExact = 24

// valued returns "= 11600/63 ≈ 184.1", "= 100" or "≈ 1.853", after a space.
func valued(n exact.Number) document.Line {
	short := rounded(n.Float)
	switch {
	case n.Exact == nil || len(n.Exact.String()) > maxExact:
		return document.Text(" ≈ %s", short)
	case n.Exact.Op() != ast.OpNumber:
	case n.Exact.Value().IsInt():
		return document.Text(" = ").Math(n.Exact)
	default:
		if digits, ends := n.Exact.Value().FloatPrec(); ends && digits <= 7 {
			return document.Text(" = %s", n.Exact.Value().FloatString(digits))
		}
		if len(n.Exact.String()) > 9 {
			return document.Text(" ≈ %s", short)
		}
	}
	return document.Text(" = ").Math(n.Exact).Text(" ≈ %s", short)
}

func withValue(line document.Line, n *exact.Number) document.Line {
	if n == nil {
		return line
	}
	value := valued(*n)
	if strings.HasSuffix(line.String(), value.String()) { // the formula is that number
		return line
	}
	return line.Then(value)
}

// packed puts several short lines on one, as far as they fit beside a label.
func packed(lines []document.Line) []document.Line {
	var out []document.Line
	for _, line := range lines {
		if last := len(out) - 1; last >= 0 && len(out[last].String())+len(line.String())+2 <= room {
			out[last] = out[last].Beside(line)
		} else {
			out = append(out, line)
		}
	}
	return out
}

// abridged leaves out the middle of many lines.
func abridged(lines []document.Line) []document.Line {
	texts := make([]string, min(len(lines), maxListed+1))
	for i := range texts {
		texts[i] = lines[i].String()
	}
	if n := len(lines); tooMany(texts) {
		return append(lines[:6:6], document.Text("… %d more (see --json) …", n-7), lines[n-1])
	}
	return lines
}

// series is list with "and" before the last of a few names.
func series(names []string) string {
	if tooMany(names) {
		return list(names)
	}
	return phrase.Series(names)
}

// rounded writes x to the digits of this report.
func rounded(x float64) string { return phrase.Rounded(x, 4) }
