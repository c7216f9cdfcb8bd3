package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"epic/internal/report/figure/canvas"
)

// A Text is one line of type. Make it with [Words], [Math], [Number] and [Join]; nil is no text.
type Text = canvas.Text

// Words returns text that is shown exactly as given.
func Words(words string) Text {
	if words == "" {
		return nil
	}
	return Text{{Chars: words}}
}

// Join returns texts one after another.
func Join(parts ...Text) Text { return slices.Concat(parts...) }

// Number returns x to four significant digits, with a power of ten if it is very large or small.
func Number(x float64) Text {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	if err != nil {
		rounded = x
	}
	if size := math.Abs(rounded); size != 0 && needsPower(size) {
		return numeral(strconv.FormatFloat(rounded, 'e', -1, 64))
	}
	return numeral(strconv.FormatFloat(rounded+0, 'f', -1, 64))
}

// needsPower reports whether a number of this size has too many zeros to be read without a power of ten.
func needsPower(size float64) bool { return size < 1e-3 || size >= 1e6 }

// numeral sets a number that is written as in a program, such as -2.5e-07.
func numeral(digits string) Text {
	minus := func(s string) string { return strings.ReplaceAll(s, "-", "−") }
	mantissa, exponent, _ := strings.Cut(strings.ToLower(digits), "e")
	power, err := strconv.Atoi(exponent)
	if err != nil {
		return Words(minus(digits))
	}
	if mantissa == "1" || mantissa == "-1" {
		mantissa = strings.TrimSuffix(mantissa, "1")
	} else {
		mantissa += "×"
	}
	return Text{{Chars: minus(mantissa) + "10"}, {Chars: minus(strconv.Itoa(power)), Level: canvas.Superscript}}
}

// extend returns a text with a span after it, which is merged into the last one if nothing sets it apart.
func extend(text Text, span canvas.Span) Text {
	if len(text) == 0 || span.Gap != 0 {
		return append(text, span)
	}
	last := &text[len(text)-1]
	if last.Italic != span.Italic || last.Level != span.Level {
		return append(text, span)
	}
	last.Chars += span.Chars
	return text
}

// wrap breaks a text at spaces into lines that are no wider than width, where it can.
func wrap(text Text, size, width float64) []Text {
	var lines []Text
	var line, word Text
	endWord := func() {
		if len(line) > 0 && Join(line, word).Width(size) > width {
			lines = append(lines, line)
			line = nil
		}
		for _, span := range word {
			line = extend(line, span)
		}
		word = nil
	}
	for _, span := range text {
		for piece := range strings.SplitAfterSeq(span.Chars, " ") {
			if piece != "" {
				span.Chars = piece
				word = append(word, span)
				span.Gap = 0
			}
			if strings.HasSuffix(piece, " ") && span.Level == canvas.Baseline {
				endWord()
			}
		}
	}
	endWord()
	if len(line) > 0 {
		lines = append(lines, line)
	}
	return lines
}
