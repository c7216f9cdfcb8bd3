package grammar

import (
	"slices"
	"strconv"
)

// This file rewrites the tokens of matrices and of lists of eigenvalues, as other programs print them, into lists
// with brackets and commas. Thus [a b; c d] and Matrix([[a, b], [c, d]]) both become [[a, b], [c, d]].

// rewriteMatrices writes each matrix as a list of rows with commas.
func rewriteMatrices(tokens []token) []token {
	var plain []token
	for i := 0; i < len(tokens); {
		t := tokens[i]
		switch {
		case startsMatrixCall(tokens[i:]):
			end := pastBracket(tokens, i+1)
			inner := rewriteMatrices(tokens[i+2 : end-1])
			if pastBracket(inner, 0) < len(inner) { // the rows are its arguments
				inner = bracketed(inner)
			}
			plain, i = append(plain, inner...), end
		case t.is("[") && (i == 0 || !endsOperand(tokens[i-1])): // after an operand it would hold indices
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

// startsMatrixCall recognises the calls with which SymPy, NumPy and Maxima make a matrix of lists.
func startsMatrixCall(tokens []token) bool {
	if len(tokens) < 3 || !tokens[1].is("(") || !tokens[2].is("[") {
		return false
	}
	return tokens[0].isWord("Matrix") || tokens[0].isWord("matrix") || tokens[0].isWord("array")
}

// matrixOfRows rewrites one list, which may hold rows as in [a, b; c, d], or several lists in a row,
// which is how a report prints a matrix.
func matrixOfRows(lists [][]token) []token {
	var rows [][]token
	for _, list := range lists {
		rows = append(rows, splitAt(list[1:len(list)-1], ";")...)
	}
	lastList := lists[len(lists)-1]
	first, last := lists[0][0], lastList[len(lastList)-1]
	matrix := []token{first}
	if len(rows) == 1 {
		return slices.Concat(matrix, rewriteMatrices(rows[0]), []token{last})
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
		followsGap := i > 0 && endsOperand(row[i-1]) && !row[i-1].touches(t)
		startsEntry := startsOperand(&t.Token) && (!isBinary(t) || isSigned)
		if followsGap && startsEntry {
			separated = append(separated, t.sign(","))
		}
		separated, i = append(separated, row[i:end]...), end
	}
	return separated
}

// listEigenvalues puts brackets around a list of eigenvalues that has none, and writes out 1.3i and "(2 times)".
func listEigenvalues(tokens []token) []token {
	at := slices.IndexFunc(tokens, func(t token) bool { return t.Type == nameToken && IsEigenvalues(t.Value) })
	if at < 0 {
		return tokens
	}
	from := at + 1
	if from < len(tokens) && tokens[from].opens() {
		from = pastBracket(tokens, from)
	}
	if from+1 >= len(tokens) || !tokens[from].isAny("=", "~") {
		return tokens
	}
	from++
	end := endOfComparison(tokens, from)
	list := tokens[from:end]
	hasBrackets := len(list) > 0 && list[0].isAny("[", "{") && pastBracket(list, 0) == len(list)
	switch {
	case hasBrackets:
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

// endOfComparison returns the index after the right side that starts at token i.
func endOfComparison(tokens []token, i int) int {
	for i < len(tokens) {
		switch t := tokens[i]; {
		case isLogicWord(t.Value), t.closes(), t.is(":"), t.Type == keywordToken:
			return i
		case t.opens():
			i = pastBracket(tokens, i)
		default:
			i++
		}
	}
	return i
}

// IsEigenvalues reports whether a name is a spelling of the word eigenvalues.
func IsEigenvalues(name string) bool {
	return name == "eigenvalues" || name == "Eigenvalues" || name == "eig"
}

// markImaginary turns 1.3i, and Python's 1.3j, into a product with the name [Imaginary].
func markImaginary(tokens []token) []token {
	var marked []token
	for i, t := range tokens {
		touchesNumber := i > 0 && tokens[i-1].Type == numberToken && tokens[i-1].touches(t)
		if touchesNumber && (t.isWord("i") || t.isWord("j")) {
			marked = append(marked, t.sign("*"))
			t.Value = Imaginary
		}
		marked = append(marked, t)
	}
	return marked
}

// maxRepeated bounds the tokens that one "(n times)" makes.
const maxRepeated = 10_000

// writeRepeats writes out each item of a list as often as its "(n times)" says.
func writeRepeats(list []token) []token {
	var written []token
	for i, item := range splitAt(list, ",") {
		item, count := cutRepeat(item)
		for k := range count {
			if i+k > 0 {
				written = append(written, list[0].sign(","))
			}
			written = append(written, item...)
		}
	}
	return written
}

// cutRepeat returns an item without the "(n times)" at its end, and n. That is 1 if there is none.
func cutRepeat(item []token) ([]token, int) {
	const length = 4 // of the suffix, in tokens
	if len(item) <= length {
		return item, 1
	}
	rest, suffix := item[:len(item)-length], item[len(item)-length:]
	if !suffix[0].is("(") || !suffix[2].isWord("times") || !suffix[3].is(")") {
		return item, 1
	}
	times, err := strconv.Atoi(suffix[1].Value)
	if err != nil || times <= 0 || times > maxRepeated/len(item) {
		return item, 1
	}
	return rest, times
}
