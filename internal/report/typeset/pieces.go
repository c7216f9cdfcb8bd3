package typeset

import "slices"

// Pieces cuts b where a line may end, into pieces that are no wider than room, in ems. A piece ends
// with its operator, and the next must not be set as if it began a formula.
func (b Box) Pieces(room float64) []Box {
	var pieces []Box
	var piece []Box
	width := 0.0
	end := func() {
		if len(piece) > 0 {
			pieces, piece, width = append(pieces, node(row, piece...)), nil, 0
		}
	}
	// What ends a piece comes on top of its last part.
	const longestEnd = 2
	for _, part := range b.loosen(room - longestEnd) {
		ends := part.kind == relation || part.kind == connective || part.kind == operator && part.text != "×" || part.kind == sign && part.text == ","
		if !ends && width+part.width > room-longestEnd {
			// A sign or an opening bracket stays with what follows it.
			cut := len(piece)
			for cut > 0 && piece[cut-1].leads() {
				cut--
			}
			if carried := node(row, slices.Clone(piece[cut:])...); carried.width <= longestEnd {
				piece = piece[:cut]
				end()
				piece, width = carried.parts, carried.width
			} else {
				end()
			}
		}
		piece, width = append(piece, part), width+part.width
		if ends {
			end()
		}
	}
	end()
	return pieces
}

func (b Box) leads() bool {
	return b.kind == bracket && b.opens || b.kind == sign && b.text != "⋅"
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
		return slices.Concat([]Box{loneBracket(opening, true, b.tall)}, b.parts[0].loosen(room), []Box{loneBracket(closing, false, b.tall)})
	case fraction:
		return loosenFraction(b.parts[0], b.parts[1], room)
	case root:
		return node(superscript, fence("()", b.parts[0]), node(row, leaf(number, "1"), leaf(sign, "/"), leaf(number, "2"))).loosen(room)
	case superscript, subscript:
		return b.loosenScript(room)
	}
	var parts []Box
	characters := []rune(b.text)
	for chunk := range slices.Chunk(characters, max(1, int(room/b.width*float64(len(characters))/1.5))) {
		parts = append(parts, leaf(b.kind, string(chunk)))
	}
	return parts
}

func loneBracket(text string, opens, tall bool) Box {
	return Box{kind: bracket, text: text, opens: opens, tall: tall, width: 0.75}
}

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
