package grammar

import (
	"slices"
)

// Imaginary is the name that stands for the i of 1.3i. Nobody can type it.
const Imaginary = "imaginary unit"

// Star ends the name of a value at an equilibrium, as in S*.
const Star = "*"

// plainNotation rewrites the notations of textbooks and of other programs into those that the parser knows. None
// of them is well formed as it stands, so no other statement changes its meaning. Brackets must match.
func plainNotation(tokens []token, kind Kind) []token {
	inDerivation := kind == Claim || kind == Point
	if inDerivation || kind == Equation && isStarred(tokens, 0) {
		tokens = joinStars(tokens)
	}
	if inDerivation {
		tokens = tuplesAsLists(withoutForAny(tokens))
	}
	if kind == Claim {
		tokens = joinStabilityWords(listEigenvalues(tokens))
	}
	return rewriteMatrices(tokens)
}

// joinStabilityWords turns "stable spiral" into "(stable and spiral)".
func joinStabilityWords(tokens []token) []token {
	kinds := []string{"node", "saddle", "spiral", "focus"}
	var joined []token
	for i, t := range tokens {
		followsStability := i > 0 && (tokens[i-1].isWord("stable") || tokens[i-1].isWord("unstable"))
		if followsStability && slices.Contains(kinds, t.Value) {
			and := t
			and.Value = "and"
			stability := joined[len(joined)-1]
			joined = append(joined[:len(joined)-1], stability.sign("("), stability, and, t, t.sign(")"))
		} else {
			joined = append(joined, t)
		}
	}
	return joined
}

// isStarred reports whether token i is a name with a star that multiplies nothing.
func isStarred(tokens []token, i int) bool {
	if i < 0 || i+1 >= len(tokens) {
		return false
	}
	name, star := tokens[i], tokens[i+1]
	if name.Type != nameToken || !star.is("*") || !name.touches(star) {
		return false
	}
	if i+2 == len(tokens) {
		return true
	}
	next := tokens[i+2]
	if next.isAny("+", "-", "±") { // S* - I* is a difference, but S*-1 is a product
		return !star.touches(next) || next.is("+")
	}
	return !startsOperand(&next.Token) || isContextWord(next) && !star.touches(next)
}

// joinStars makes one name of each S and its star.
func joinStars(tokens []token) []token {
	var joined []token
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if isStarred(tokens, i) {
			i++
			t.Value, t.end = t.Value+Star, tokens[i].end
		}
		joined = append(joined, t)
	}
	return joined
}

// withoutForAny drops the "for any S" that ends a family of points. What a point leaves out is free anyway.
func withoutForAny(tokens []token) []token {
	isInList := func(t token) bool { return t.is(",") || t.Type == nameToken && !isContextWord(t) }
	for i := 1; i+2 < len(tokens); i++ {
		if tokens[i].is(",") && tokens[i+1].isWord("for") && tokens[i+2].isWord("any") {
			end := i + 3
			for end < len(tokens) && isInList(tokens[end]) {
				end++
			}
			return slices.Concat(tokens[:i], tokens[end:])
		}
	}
	return tokens
}

// tuplesAsLists turns (a, b) into [a, b], where no function stands before it.
func tuplesAsLists(tokens []token) []token {
	tokens = slices.Clone(tokens)
	var open []int // the indices of the brackets that are not closed yet
	for i, t := range tokens {
		switch {
		case t.opens():
			open = append(open, i)
		case t.closes():
			if tokens[open[len(open)-1]].is("[") {
				tokens[i] = t.sign("]")
			}
			open = open[:len(open)-1]
		case t.is(",") && len(open) > 0:
			first := open[len(open)-1]
			before := tokens[first-1] // there is one, since the statement starts with its keyword
			isCall := endsOperand(before) && !isContextWord(before)
			if tokens[first].is("(") && !isCall {
				tokens[first] = tokens[first].sign("[")
			}
		}
	}
	return tokens
}
