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
	return strings.TrimSpace(w.out.String())
}

// Command returns the math command for a symbol or a Greek letter, without its backslash, or "".
func Command(r rune) string {
	const (
		characters = "αβγδεϵζηθϑικλμµνξπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ≠≤≥≈⟺±×⋅∂∞→⌊⌋⌈⌉ℓ"
		// The commands stand in the order of the characters.
		commands = "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi " +
			"pi varpi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega " +
			"Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega " +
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
	const greek, latin = "ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo" // TeX has no commands for letters that look Latin.
	// Unicode's mathematical operators start here, and the text fonts have nothing that follows.
	const firstSymbol = 0x2200
	switch before, _, found := strings.Cut(greek, string(r)); {
	case found:
		return `\textup{` + string(latin[utf8.RuneCountInString(before)]) + "}"
	case unicode.Is(unicode.Cyrillic, r):
		return fmt.Sprintf(`\cyrillic{%c}{%04X}`, r, r)
	case r < firstSymbol && unicode.IsGraphic(r) && !unicode.IsMark(r):
		return fmt.Sprintf(`\letter{%c}{%04X}`, r, r)
	}
	return fmt.Sprintf(`\codepoint{%04X}`, r)
}

// A tex writes boxes for math mode.
type tex struct {
	out     strings.Builder
	dialect Dialect
}

// characters writes text so that none of it is read as a command. For GitHub, < > and | are spelled out too, since
// they mean something in HTML or in a table.
func (w *tex) characters(text string) {
	for _, r := range text {
		isASCII := r < utf8.RuneSelf
		isPlain := isASCII && unicode.IsGraphic(r) && !strings.ContainsRune("\\^~`", r)
		switch command := Command(r); {
		case command != "":
			w.out.WriteString(`\` + command + " ")
		case r == '−':
			w.out.WriteByte('-')
		case r == '<' && w.dialect == MathJax:
			w.out.WriteString(`\lt `)
		case r == '>' && w.dialect == MathJax:
			w.out.WriteString(`\gt `)
		case r == '|':
			w.out.WriteString(`\vert `)
		case strings.ContainsRune(`_#$%&{} `, r):
			w.out.WriteString(`\` + string(r))
		case isPlain, w.dialect == MathJax && !isASCII:
			w.out.WriteRune(r)
		case w.dialect == MathJax:
			w.out.WriteByte('?') // No name holds these.
		default:
			w.out.WriteString(`\textit{` + Letter(r) + "}")
		}
	}
}

func (w *tex) styled(command, text string) {
	w.out.WriteString(command + "{")
	w.characters(text)
	w.out.WriteByte('}')
}

func (w *tex) group(before string, b Box) {
	w.out.WriteString(before + "{")
	w.box(b)
	w.out.WriteByte('}')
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
		// Only ASCII has a typewriter form, so any other name is marked by a line under it.
		if strings.ContainsFunc(b.text, func(r rune) bool { return r >= utf8.RuneSelf }) {
			w.out.WriteString(`\underline{`)
			defer w.out.WriteByte('}')
		}
		w.styled(`\mathtt`, b.text)
	case number, sign:
		w.characters(b.text)
	case operator, relation:
		w.out.WriteByte(' ')
		w.characters(b.text)
		if !strings.HasSuffix(w.out.String(), " ") {
			w.out.WriteByte(' ')
		}
	case connective:
		w.out.WriteString(`\text{ ` + b.text + ` }`)
	case gap:
		w.out.WriteString(`\,`)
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

// bracket writes a bracket, after the command for its size if it is tall.
func (w *tex) bracket(size, text string, tall bool) {
	if tall {
		w.out.WriteString(size)
	}
	w.characters(text)
}

// script spares braces where it can, since GitHub sets only so many on a page.
func (w *tex) script(b Box) {
	base, script, mark := b.parts[0], b.parts[1], "_"
	if b.kind == superscript {
		mark = "^"
	}
	if base.kind == b.kind { // TeX refuses a double subscript or superscript.
		w.group("", base)
	} else {
		w.box(base)
	}
	isOneCharacter := len(script.text) == 1 && script.text != "_"
	if isOneCharacter && (script.kind == number || script.kind == variable) {
		w.out.WriteString(mark + script.text)
	} else {
		w.group(mark, script)
	}
}

func (w *tex) grid(b Box) {
	w.out.WriteString(`\begin{matrix}`)
	for i, cells := range b.parts {
		switch {
		case i == 0:
		case cells.tall || b.parts[i-1].tall:
			w.out.WriteString(` \\[2ex]`)
		default:
			w.out.WriteString(` \\`)
		}
		w.out.WriteByte(' ')
		for j, cell := range cells.parts {
			if j > 0 {
				w.out.WriteString(" & ")
			}
			w.box(cell)
		}
	}
	w.out.WriteString(` \end{matrix}`)
}
