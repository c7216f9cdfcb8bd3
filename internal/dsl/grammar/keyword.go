package grammar

// markKeywords gives the names that act as keywords the type keywordToken, and returns the statement's kind.
// No word is reserved: "infected -> recovered : …" is a flow.
func markKeywords(tokens []token) Kind {
	for len(tokens) > 0 && tokens[0].isWord("for") && !isSubject(tokens) {
		tokens[0].Type = keywordToken
		colon := outerIndex(tokens, ":")
		if colon < 0 {
			return Equation
		}
		tokens = tokens[colon+1:]
	}
	if len(tokens) == 0 {
		return Equation
	}
	kind, ok := keywordKind(tokens[0].Value)
	if !ok || isSubject(tokens) {
		if outerIndex(tokens, "->") >= 0 {
			return Flow
		}
		return Equation
	}
	tokens[0].Type = keywordToken
	if kind == Claim {
		markContext(tokens[:max(outerIndex(tokens, ":"), 1)])
	}
	return kind
}

// keywordKind returns the kind of statement that a word opens, and reports whether it opens one.
func keywordKind(word string) (Kind, bool) {
	switch word {
	case "assume":
		return Assume, true
	case "infected":
		return Infected, true
	case "infection":
		return Infection, true
	case "when":
		return When, true
	case "every":
		return Every, true
	case "point":
		return Point, true
	case "claim":
		return Claim, true
	}
	return Equation, false
}

// markContext marks the words that start the parts between "claim" and its colon. Where an operand is due, such
// a word is a name of the model.
func markContext(tokens []token) {
	for i := 1; i < len(tokens); i++ {
		follows := i == 1 || endsOperand(tokens[i-1]) || isStarred(tokens, i-2)
		if follows && isContextWord(tokens[i]) {
			tokens[i].Type = keywordToken
		}
	}
}

// isContextWord reports whether t can start a part of a claim before its colon.
func isContextWord(t token) bool {
	switch t.Value {
	case "at", "without", "given", "with":
		return true
	}
	return false
}

// isSubject reports whether the first token is the name that an equation or flow is about.
func isSubject(tokens []token) bool {
	i := 1
	for i < len(tokens) && tokens[i].opens() && tokens[i-1].touches(tokens[i]) {
		i = pastBracket(tokens, i)
	}
	return i < len(tokens) && tokens[i].isAny("=", "'", "->")
}
