package typeset

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Dialect is a program that reads TeX.
type Dialect uint8

// The dialects.
const (
	// LaTeX is pdflatex with amsmath, and with the command \letter{character}{its code in hexadecimal}.
	LaTeX Dialect = iota
	// MathJax is what GitHub sets formulas with. It knows all of Unicode.
	MathJax
)

// TeX returns b as it stands in math mode.
func (b Box) TeX(d Dialect) string {
	w := tex{dialect: d}
	w.box(b)
	return strings.TrimSpace(w.String())
}

// Command returns the math command for a symbol or a Greek letter, without its backslash, or "".
func Command(r rune) string {
	const (
		characters = "αβγδεϵζηθϑικλμµνξπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ≠≤≥≈⟺±×⋅∂∞→⌊⌋⌈⌉ℓ"
		commands   = "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi pi varpi rho varrho " +
			"sigma varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega " +
			"ne le ge approx iff pm times cdot partial infty to lfloor rfloor lceil rceil ell"
	)
	before, _, found := strings.Cut(characters, string(r))
	if !found {
		return ""
	}
	return strings.Fields(commands)[utf8.RuneCountInString(before)]
}

// Letter returns the LaTeX for a character that pdflatex may have no glyph for.
func Letter(r rune) string {
	const greek, latin = "ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo" // TeX has no commands for letters that look Latin
	switch before, _, found := strings.Cut(greek, string(r)); {
	case found:
		return `\textup{` + string(latin[utf8.RuneCountInString(before)]) + "}"
	case unicode.Is(unicode.Cyrillic, r):
		return fmt.Sprintf(`\cyrillic{%c}{%04X}`, r, r)
	case r < 0x2200 && unicode.IsGraphic(r) && !unicode.IsMark(r):
		return fmt.Sprintf(`\letter{%c}{%04X}`, r, r)
	}
	return fmt.Sprintf(`\codepoint{%04X}`, r)
}

type tex struct {
	strings.Builder
	dialect Dialect
}

func (w *tex) characters(text string) {
	for _, r := range text {
		switch command := Command(r); {
		case command != "":
			w.WriteString(`\` + command + " ")
		case r == '−':
			w.WriteByte('-')
		case r == '<' && w.dialect == MathJax:
			w.WriteString(`\lt `)
		case r == '>' && w.dialect == MathJax:
			w.WriteString(`\gt `)
		case r == '|':
			w.WriteString(`\vert `)
		case strings.ContainsRune(`_#$%&{} `, r):
			w.WriteString(`\` + string(r))
		case r < utf8.RuneSelf && unicode.IsGraphic(r) && !strings.ContainsRune("\\^~`", r), w.dialect == MathJax && r >= utf8.RuneSelf:
			w.WriteRune(r)
		case w.dialect == MathJax:
			w.WriteByte('?') // no name holds these
		default:
			w.WriteString(`\textit{` + Letter(r) + "}")
		}
	}
}

func (w *tex) styled(command, text string) {
	w.WriteString(command + "{")
	w.characters(text)
	w.WriteByte('}')
}

func (w *tex) group(before string, b Box) {
	w.WriteString(before + "{")
	w.box(b)
	w.WriteByte('}')
}

func (w *tex) box(b Box) {
	switch b.kind {
	case row, product:
		for _, part := range b.parts {
			w.box(part)
		}
	case variable:
		if utf8.RuneCountInString(b.text) == 1 {
			w.characters(b.text)
		} else {
			w.styled(`\mathit`, b.text)
		}
	case word:
		w.styled(`\mathrm`, b.text)
	case bold:
		w.styled(`\mathbf`, b.text)
	case verbatim:
		if strings.ContainsFunc(b.text, func(r rune) bool { return r >= utf8.RuneSelf }) { // which has no typewriter form
			w.WriteString(`\underline{`)
			defer w.WriteByte('}')
		}
		w.styled(`\mathtt`, b.text)
	case number, sign:
		w.characters(b.text)
	case operator, relation:
		w.WriteByte(' ')
		if w.characters(b.text); !strings.HasSuffix(w.String(), " ") {
			w.WriteByte(' ')
		}
	case connective:
		w.WriteString(`\text{ ` + b.text + ` }`)
	case gap:
		w.WriteString(`\,`)
	case fraction:
		w.group(`\dfrac`, b.parts[0])
		w.group("", b.parts[1])
	case root:
		w.group(`\sqrt`, b.parts[0])
	case subscript, superscript:
		w.script(b)
	case fenced:
		opening, closing := b.brackets()
		w.bracket(`\left`, opening, b.tall)
		w.box(b.parts[0])
		w.bracket(`\right`, closing, b.tall)
	case bracket:
		if b.opens {
			w.bracket(`\biggl`, b.text, b.tall)
		} else {
			w.bracket(`\biggr`, b.text, b.tall)
		}
	case grid:
		w.grid(b)
	}
}

func (w *tex) bracket(size, text string, tall bool) {
	if tall {
		w.WriteString(size)
	}
	w.characters(text)
}

// script spares braces where it can, since GitHub sets only so many on a page.
func (w *tex) script(b Box) {
	base, script, mark := b.parts[0], b.parts[1], "_"
	if b.kind == superscript {
		mark = "^"
	}
	if base.kind == b.kind {
		w.group("", base)
	} else {
		w.box(base)
	}
	if len(script.text) == 1 && (script.kind == number || script.kind == variable) && script.text != "_" {
		w.WriteString(mark + script.text)
	} else {
		w.group(mark, script)
	}
}

func (w *tex) grid(b Box) {
	w.WriteString(`\begin{matrix}`)
	for i, cells := range b.parts {
		switch {
		case i == 0:
		case cells.tall || b.parts[i-1].tall:
			w.WriteString(` \\[2ex]`)
		default:
			w.WriteString(` \\`)
		}
		w.WriteByte(' ')
		for j, cell := range cells.parts {
			if j > 0 {
				w.WriteString(" & ")
			}
			w.box(cell)
		}
	}
	w.WriteString(` \end{matrix}`)
}
