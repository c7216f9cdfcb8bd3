package canvas

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A Text is one line of type.
type Text []Span

// A Span is a run of characters in one style.
type Span struct {
	Chars  string
	Italic bool
	Level  Level
	Gap    float64 // room before it, as a share of the type size
}

// A Level says where a span stands: on the baseline, or small and below or above it.
type Level int8

// The levels.
const (
	Baseline Level = iota
	Subscript
	Superscript
)

// scale returns the size of type at the level, and drop how far it stands below the baseline,
// both as shares of the text's size.
func (l Level) scale() float64 { return [...]float64{1, 0.72, 0.72}[l] }
func (l Level) drop() float64  { return [...]float64{0, 0.2, -0.38}[l] }

// String returns the characters, with _ before a subscript and ^ before a superscript.
func (t Text) String() string {
	var b strings.Builder
	level := Baseline
	for _, s := range t {
		if s.Level != level {
			b.WriteString([...]string{"", "_", "^"}[s.Level])
		}
		if s.Gap >= 0.1 {
			b.WriteByte(' ')
		}
		level = s.Level
		b.WriteString(s.Chars)
	}
	return b.String()
}

// Width returns the length of the text at a size of type.
func (t Text) Width(size float64) float64 {
	width := 0.0
	for _, s := range t {
		width += s.Gap + s.advance()
	}
	return width * size
}

// Extent returns how far the text may reach above and below its baseline.
func (t Text) Extent(size float64) (above, below float64) {
	above, below = 0.72, 0.22
	for _, s := range t {
		above = max(above, 0.72*s.Level.scale()-s.Level.drop())
		below = max(below, 0.22*s.Level.scale()+s.Level.drop())
	}
	return above * size, below * size
}

// Missing returns the characters of the text that the fonts lack. PNG and PDF show a box for each.
func (t Text) Missing() []rune {
	var missing []rune
	for _, s := range t {
		for _, r := range s.Chars {
			if _, ok := s.glyph(r); !ok {
				missing = append(missing, r)
			}
		}
	}
	return missing
}

// em is the number of font units in the size of type, and standIn replaces a missing character.
const (
	em      = 2048
	standIn = '□'
)

var (
	upright = sync.OnceValue(func() *sfnt.Font { return mustParse(liberationserifregular.TTF) })
	italic  = sync.OnceValue(func() *sfnt.Font { return mustParse(liberationserifitalic.TTF) })
)

func mustParse(ttf []byte) *sfnt.Font {
	parsed, err := sfnt.Parse(ttf)
	if err != nil {
		panic("canvas: a built-in font is damaged: " + err.Error())
	}
	return parsed
}

func (s Span) font() *sfnt.Font {
	if s.Italic {
		return italic()
	}
	return upright()
}

// glyph returns the glyph that is drawn for r, and whether it is r's own.
func (s Span) glyph(r rune) (sfnt.GlyphIndex, bool) {
	if index, err := s.font().GlyphIndex(nil, r); err == nil && index != 0 {
		return index, true
	}
	index, _ := s.font().GlyphIndex(nil, standIn) // a failure gives glyph 0, which is a box too
	return index, false
}

// step returns the width of r as a share of the text's size. A missing character is given
// a full square, which is what a browser's own fonts need for it.
func (s Span) step(r rune) float64 {
	index, ok := s.glyph(r)
	advance, err := s.font().GlyphAdvance(nil, index, fixed.Int26_6(em), font.HintingNone)
	if !ok || err != nil {
		advance = em
	}
	return float64(advance) / em * s.Level.scale()
}

func (s Span) advance() float64 {
	width := 0.0
	for _, r := range s.Chars {
		width += s.step(r)
	}
	return width
}

// set calls draw for each span with its offset from the label's position, before any turn.
func (l Label) set(draw func(s Span, offset Point)) {
	x := -l.Text.Width(l.Size) * float64(l.Anchor)
	for _, s := range l.Text {
		x += s.Gap * l.Size
		draw(s, Point{x, s.Level.drop() * l.Size})
		x += s.advance() * l.Size
	}
}
