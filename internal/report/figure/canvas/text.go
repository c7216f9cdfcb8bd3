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

// The measures of type, as shares of its size.
const (
	ascent, descent = 0.72, 0.22 // how far letters reach above and below the baseline
	scriptSize      = 0.72
	subscriptDrop   = 0.2
	superscriptRise = 0.38
	leastSpace      = 0.1 // the narrowest gap that reads as a space
)

// scale returns the size of type at the level, as a share of the text's size.
func (l Level) scale() float64 {
	return [...]float64{Baseline: 1, Subscript: scriptSize, Superscript: scriptSize}[l]
}

// drop returns how far the level stands below the baseline, as a share of the text's size.
func (l Level) drop() float64 {
	return [...]float64{Baseline: 0, Subscript: subscriptDrop, Superscript: -superscriptRise}[l]
}

// String returns the characters, with _ before a subscript and ^ before a superscript.
func (t Text) String() string {
	var b strings.Builder
	level := Baseline
	for _, s := range t {
		if s.Level != level {
			b.WriteString([...]string{"", "_", "^"}[s.Level])
		}
		if s.Gap >= leastSpace {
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
		width += s.Gap + s.width()
	}
	return width * size
}

// Extent returns how far the text may reach above and below its baseline.
func (t Text) Extent(size float64) (above, below float64) {
	above, below = ascent, descent
	for _, s := range t {
		above = max(above, ascent*s.Level.scale()-s.Level.drop())
		below = max(below, descent*s.Level.scale()+s.Level.drop())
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
	index, _ := s.font().GlyphIndex(nil, standIn) // A failure gives glyph 0, which is a box too.
	return index, false
}

// runeWidth returns the width of r as a share of the text's size. A missing character is given
// a full square, which is what a browser's own fonts need for it.
func (s Span) runeWidth(r rune) float64 {
	index, ok := s.glyph(r)
	advance, err := s.font().GlyphAdvance(nil, index, fixed.Int26_6(em), font.HintingNone)
	if !ok || err != nil {
		advance = em
	}
	return float64(advance) / em * s.Level.scale()
}

// width returns that of the characters, as a share of the text's size.
func (s Span) width() float64 {
	width := 0.0
	for _, r := range s.Chars {
		width += s.runeWidth(r)
	}
	return width
}

// set calls draw for each span with its offset from the label's position, before any turn.
func (l Label) set(draw func(s Span, offset Point)) {
	x := -l.Text.Width(l.Size) * float64(l.Anchor)
	for _, s := range l.Text {
		x += s.Gap * l.Size
		draw(s, Point{x, s.Level.drop() * l.Size})
		x += s.width() * l.Size
	}
}
