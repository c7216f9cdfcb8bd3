package typeset

// This file cuts a formula into pieces between which a line may end, in two steps. First whatever is too wide and
// cannot be broken is "loosened": rewritten as a row of smaller parts with the same value. A long numerator moves out
// of its fraction, a long denominator becomes (…)⁻¹, a root (…)^(1/2), and a pair of brackets two single ones. Then
// the parts are gathered into pieces, each of which ends at an operator or when it is full.

import "slices"

const (
	// longestEnd is the room in ems that is kept for the operator that ends a piece.
	longestEnd = 2
	// loneBracketWidth is that of one bracket of a fixed size, in ems.
	loneBracketWidth = 0.75
	// chunkSafety makes the chunks of a long name this many times shorter than would fit, as letters differ in width.
	chunkSafety = 1.5
)

// Pieces cuts b where a line may end, into pieces that are no wider than room, in ems. A piece ends
// with its operator, and the next must not be set as if it began a formula.
func (b Box) Pieces(room float64) []Box {
	var pieces []Box
	var piece []Box
	// endPiece ends the piece before its part at cut. What follows starts the next.
	endPiece := func(cut int) {
		if cut > 0 {
			pieces = append(pieces, node(row, piece[:cut]...))
			piece = slices.Clone(piece[cut:])
		}
	}
	for _, part := range b.loosen(room - longestEnd) {
		if !part.endsPiece() && node(row, piece...).width+part.width > room-longestEnd {
			endPiece(cutPlace(piece))
		}
		piece = append(piece, part)
		if part.endsPiece() {
			endPiece(len(piece))
		}
	}
	endPiece(len(piece))
	return pieces
}

// endsPiece reports whether b is a sign after which a line may well end.
func (b Box) endsPiece() bool {
	isComma := b.kind == sign && b.text == ","
	return b.isInfix() || isComma || b.kind == relation || b.kind == connective
}

// cutPlace returns where to end a piece that is full. Signs and opening brackets at its end stay with what follows
// them, unless there are too many.
func cutPlace(piece []Box) int {
	cut := len(piece)
	for cut > 0 && piece[cut-1].isPrefix() {
		cut--
	}
	if node(row, piece[cut:]...).width > longestEnd {
		return len(piece)
	}
	return cut
}

func (b Box) isPrefix() bool {
	opens := b.kind == bracket && b.opens
	return opens || b.kind == sign && b.text != "⋅"
}

// loosen returns parts that read as b does, and of which none is wider than room.
func (b Box) loosen(room float64) []Box {
	if b.kind != row && b.width <= room {
		return []Box{b}
	}
	switch b.kind {
	case row, product:
		var parts []Box
		for _, part := range b.parts {
			loose := part.loosen(room)
			// A fraction that was taken apart may now begin or end with a number.
			if n := len(parts); n > 1 && parts[n-1].kind == gap && needsDot(parts[n-2], loose[0]) {
				parts[n-1] = leaf(sign, "⋅")
			}
			parts = append(parts, loose...)
		}
		return parts
	case fenced:
		if b.parts[0].kind == grid {
			return b.parts[0].asLists().loosen(room)
		}
		opening, closing := b.brackets()
		return slices.Concat(
			[]Box{{kind: bracket, text: opening, tall: b.tall, width: loneBracketWidth, opens: true}},
			b.parts[0].loosen(room),
			[]Box{{kind: bracket, text: closing, tall: b.tall, width: loneBracketWidth}},
		)
	case fraction:
		return loosenFraction(b.parts[0], b.parts[1], room)
	case root:
		half := node(row, leaf(number, "1"), leaf(sign, "/"), leaf(number, "2"))
		return node(superscript, fence("()", b.parts[0]), half).loosen(room)
	case superscript, subscript:
		return b.loosenScript(room)
	}
	// What is left is a name or a number that is too long for a line.
	var parts []Box
	characters := []rune(b.text)
	fitting := room / b.width * float64(len(characters))
	for chunk := range slices.Chunk(characters, max(1, int(fitting/chunkSafety))) {
		parts = append(parts, leaf(b.kind, string(chunk)))
	}
	return parts
}

// loosenFraction moves the long factors of the numerator out of the fraction, or else all of them. If it is the
// denominator that is too wide, that becomes a factor with the power -1.
func loosenFraction(above, below Box, room float64) []Box {
	for _, pulled := range []func(Box) bool{
		func(factor Box) bool { return factor.width > room/2 },
		func(Box) bool { return true },
	} {
		if b := pullOut(above, below, pulled); b.kind == product && b.parts[0].width <= room {
			return b.loosen(room)
		}
	}
	inverse := node(superscript, fence("()", below), node(row, leaf(sign, "−"), leaf(number, "1")))
	if above.kind == number && above.text == "1" {
		return inverse.loosen(room)
	}
	return multiply(append(above.asFactor().factors(), inverse)...).loosen(room)
}

// loosenScript hangs a short script on the last part of its base, and writes a long one on the line.
func (b Box) loosenScript(room float64) []Box {
	base, script := b.parts[0], b.parts[1]
	switch {
	case script.width > room/2 && b.kind == subscript:
		return node(row, base, fence("[]", script)).loosen(room)
	case script.width > room/2:
		return call("pow", base, script).loosen(room)
	}
	parts := base.loosen(room - scriptSize*script.width)
	last := len(parts) - 1
	parts[last] = node(b.kind, parts[last], script)
	return parts
}
