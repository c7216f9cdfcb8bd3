package phrase

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Agree returns the form of a word for one thing or for any other number of them.
func Agree(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// Count returns "1 row" or "3 rows".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + Agree(n, noun, noun+"s") }

// Series joins names as "A, B and C".
func Series(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// List joins names with commas, and counts those after the twelfth.
func List(names []string) string {
	const shown = 12
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

// Rounded writes x to the given digits, with a short exponent such as e-7. A number with five to seven digits before
// the point is written in full instead, since 12345 reads better than 1.235e4.
func Rounded(x float64, digits int) string {
	if size := math.Abs(x); size >= 9999.5 && size < 1e7 && digits <= 7 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	text := strconv.FormatFloat(x+0, 'g', digits, 64) // Adding 0 turns -0 into 0.
	return strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e").Replace(text)
}

// Printable keeps text from a file on its line, and out of the terminal's controls.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}

// SetAside says that some compartments are counters, without a full stop.
func SetAside(counters []string) string {
	role := Agree(len(counters), " only keeps a count, and is", " only keep counts, and are")
	return Series(counters) + role + " set aside"
}
