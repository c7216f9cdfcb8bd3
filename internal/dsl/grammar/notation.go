package grammar

import (
	"slices"
	"strconv"
)

// Imaginary is the name that stands for the i of 1.3i. Nobody can type it.
const Imaginary = "imaginary unit"

// Star ends the name of a value at an equilibrium, as in S*.
const Star = "*"

// plainNotation rewrites the notations of textbooks and of other programs into those that the parser
// knows. None of them is well formed as it stands. Brackets must match.
func plainNotation(tokens []token, kind Kind) []token {
	inDerivation := kind == Claim || kind == Point
	if inDerivation || kind == Equation && isStarred(tokens, 0) {
		tokens = joinStars(tokens)
	}
	if inDerivation {
		tokens = tuplesAsLists(withoutFreedom(tokens))
	}
	if kind == Claim {
		tokens = joinKinds(listEigenvalues(tokens))
	}
	return rewriteMatrices(tokens)
}

// joinKinds puts an "and" into "stable spiral".
func joinKinds(tokens []token) []token {
	kinds := []string{"node", "saddle", "spiral", "focus"}
	var joined []token
	for i, t := range tokens {
		if i > 0 && slices.Contains(kinds, t.Value) && (tokens[i-1].isWord("stable") || tokens[i-1].isWord("unstable")) {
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

// sign returns a sign that was not typed, at the place of t.
func (t token) sign(value string) token {
	t.Type, t.Value = signToken, value
	return t
}

// isStarred reports whether token i is a name with a star that multiplies nothing.
func isStarred(tokens []token, i int) bool {
	if i < 0 || i+1 >= len(tokens) || tokens[i].Type != nameToken || !tokens[i+1].is("*") || !tokens[i].touches(tokens[i+1]) {
		return false
	}
	if i+2 == len(tokens) {
		return true
	}
	next := tokens[i+2]
	if next.is("+") || next.is("-") || next.is("±") { // S* + I*, but S*-1
		return !tokens[i+1].touches(next) || next.is("+")
	}
	return !startsOperand(&next.Token) || isContextWord(next) && !tokens[i+1].touches(next)
}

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

// withoutFreedom drops the "for any S" that ends a family of points. What a point leaves out is free anyway.
func withoutFreedom(tokens []token) []token {
	for i := 1; i+2 < len(tokens); i++ {
		if tokens[i].is(",") && tokens[i+1].isWord("for") && tokens[i+2].isWord("any") {
			end := i + 3
			for end < len(tokens) && (tokens[end].is(",") || tokens[end].Type == nameToken && !isContextWord(tokens[end])) {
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
	var open []int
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
			if before := tokens[first-1]; tokens[first].is("(") && (!endsOperand(before) || isContextWord(before)) {
				tokens[first] = tokens[first].sign("[")
			}
		}
	}
	return tokens
}

// isMatrixMaker recognises the functions with which SymPy, NumPy and Maxima make a matrix of lists.
func isMatrixMaker(t token) bool {
	return t.isWord("Matrix") || t.isWord("matrix") || t.isWord("array")
}

// rewriteMatrices writes each matrix as a list of rows with commas.
func rewriteMatrices(tokens []token) []token {
	var plain []token
	for i := 0; i < len(tokens); {
		t := tokens[i]
		switch {
		case isMatrixMaker(t) && i+2 < len(tokens) && tokens[i+1].is("(") && tokens[i+2].is("["):
			end := pastBracket(tokens, i+1)
			inner := rewriteMatrices(tokens[i+2 : end-1])
			if pastBracket(inner, 0) < len(inner) { // the rows are its arguments
				inner = bracketed(inner)
			}
			plain, i = append(plain, inner...), end
		case t.is("[") && (i == 0 || !endsOperand(tokens[i-1])):
			var rows [][]token
			for ; i < len(tokens) && tokens[i].is("["); i = pastBracket(tokens, i) {
				rows = append(rows, tokens[i:pastBracket(tokens, i)])
			}
			plain = append(plain, matrixOfRows(rows)...)
		default:
			plain, i = append(plain, t), i+1
		}
	}
	return plain
}

// matrixOfRows rewrites one list, which may hold rows as in [a, b; c, d], or several lists in a row,
// which is how a report prints a matrix.
func matrixOfRows(lists [][]token) []token {
	var rows [][]token
	for _, list := range lists {
		rows = append(rows, splitAt(list[1:len(list)-1], ";")...)
	}
	first, last := lists[0][0], lists[len(lists)-1][len(lists[len(lists)-1])-1]
	matrix := []token{first}
	if len(rows) == 1 {
		return append(append(matrix, rewriteMatrices(rows[0])...), last)
	}
	rows = slices.DeleteFunc(rows, func(row []token) bool { return len(row) == 0 })
	for i, row := range rows {
		if i > 0 {
			matrix = append(matrix, row[0].sign(","))
		}
		matrix = append(matrix, bracketed(withCommas(row))...)
	}
	return append(matrix, last)
}

func bracketed(tokens []token) []token {
	return slices.Concat([]token{tokens[0].sign("[")}, tokens, []token{tokens[len(tokens)-1].sign("]")})
}

// splitAt cuts tokens at each such sign outside all brackets.
func splitAt(tokens []token, sign string) [][]token {
	var parts [][]token
	for end := outerIndex(tokens, sign); end >= 0; end = outerIndex(tokens, sign) {
		parts, tokens = append(parts, tokens[:end]), tokens[end+1:]
	}
	return append(parts, tokens)
}

// withCommas separates the entries of a row that has only blanks between them. As in MATLAB, "a -b"
// is two entries, and "a - b" is one.
func withCommas(row []token) []token {
	if outerIndex(row, ",") >= 0 {
		return row
	}
	var separated []token
	for i := 0; i < len(row); {
		t, end := row[i], i+1
		if t.opens() {
			end = pastBracket(row, i)
		}
		isSigned := isBinary(t) && end < len(row) && t.touches(row[end])
		if i > 0 && endsOperand(row[i-1]) && !row[i-1].touches(t) && startsOperand(&t.Token) && (!isBinary(t) || isSigned) {
			separated = append(separated, t.sign(","))
		}
		separated, i = append(separated, row[i:end]...), end
	}
	return separated
}

// listEigenvalues puts brackets around a list that has none, and writes out 1.3i and "(2 times)".
func listEigenvalues(tokens []token) []token {
	at := slices.IndexFunc(tokens, func(t token) bool { return t.Type == nameToken && IsEigenvalues(t.Value) })
	if at < 0 {
		return tokens
	}
	from := at + 1
	if from < len(tokens) && tokens[from].opens() {
		from = pastBracket(tokens, from)
	}
	if from+1 >= len(tokens) || !tokens[from].is("=") && !tokens[from].is("~") {
		return tokens
	}
	from++
	end := from
	for end < len(tokens) && !isLogicWord(tokens[end].Value) && !tokens[end].closes() && !tokens[end].is(":") && tokens[end].Type != keywordToken {
		if end++; tokens[end-1].opens() {
			end = pastBracket(tokens, end-1)
		}
	}
	list := tokens[from:end]
	switch isList := len(list) > 0 && (list[0].is("[") || list[0].is("{")) && pastBracket(list, 0) == len(list); {
	case isList:
		list = slices.Clone(list[1 : len(list)-1])
		for end := outerIndex(list, ";"); end >= 0; end = outerIndex(list, ";") { // MATLAB prints a column
			list[end] = list[end].sign(",")
		}
	case len(list) == 1 && list[0].Type == nameToken: // it may name a list
		return tokens
	}
	if len(list) == 0 {
		return tokens
	}
	return slices.Concat(tokens[:from], bracketed(writeRepeats(markImaginary(list))), listEigenvalues(tokens[end:]))
}

// IsEigenvalues reports whether a name is a spelling of the word eigenvalues.
func IsEigenvalues(name string) bool {
	return name == "eigenvalues" || name == "Eigenvalues" || name == "eig"
}

func markImaginary(tokens []token) []token {
	var marked []token
	for i, t := range tokens {
		if (t.isWord("i") || t.isWord("j")) && i > 0 && tokens[i-1].Type == numberToken && tokens[i-1].touches(t) {
			marked = append(marked, t.sign("*"))
			t.Value = Imaginary
		}
		marked = append(marked, t)
	}
	return marked
}

// maxRepeated bounds the tokens that one "(n times)" makes.
const maxRepeated = 10_000

func writeRepeats(list []token) []token {
	var written []token
	for i, item := range splitAt(list, ",") {
		count := 1
		if n := len(item); n > 4 && item[n-4].is("(") && item[n-2].isWord("times") && item[n-1].is(")") {
			if times, err := strconv.Atoi(item[n-3].Value); err == nil && times > 0 && times <= maxRepeated/n {
				item, count = item[:n-4], times
			}
		}
		for k := range count {
			if i+k > 0 {
				written = append(written, list[0].sign(","))
			}
			written = append(written, item...)
		}
	}
	return written
}
