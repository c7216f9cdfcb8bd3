package analysisreport

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/system"
	"epic/internal/report/document"
)

func compartments(m *ast.Model) []string {
	names := make([]string, len(m.Compartments))
	for i, c := range m.Compartments {
		names[i] = c.Name
	}
	return names
}

func pick(names []string, indices []int) []string {
	picked := make([]string, len(indices))
	for k, i := range indices {
		picked[k] = names[i]
	}
	return picked
}

// maxListed is the most names or values that are listed in full.
const maxListed = 16

// list joins names with commas, and leaves out the middle of many.
func list(names []string) string {
	if n := len(names); n > maxListed {
		return fmt.Sprintf("%s, …, %s; %d in all", strings.Join(names[:3], ", "), names[n-1], n)
	}
	return strings.Join(names, ", ")
}

// series joins names as "A, B and C".
func series(names []string) string {
	if n := len(names); n > 1 && n <= maxListed {
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return list(names)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// verb returns the form for one or for several subjects.
func verb(subjects int, one, several string) string {
	if subjects == 1 {
		return one
	}
	return several
}

// rounded writes x to four digits, or in full if it has from five to seven before the point.
func rounded(x float64) string {
	if size := math.Abs(x); size >= 9999.5 && size < 1e7 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e").Replace(strconv.FormatFloat(x+0, 'g', 4, 64))
}

// maxExact is the most characters of an exact value that the report shows.
const maxExact = 24

// valued returns "= 11600/63 ≈ 184.1", "= 100" or "≈ 1.853", after a space.
func valued(n system.Number) document.Line {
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

func withValue(line document.Line, n *system.Number) document.Line {
	if n == nil {
		return line
	}
	return line.Then(valued(*n))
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
	if n := len(lines); n > maxListed {
		return append(lines[:6:6], document.Text("… %d more (see --json) …", n-7), lines[n-1])
	}
	return lines
}
