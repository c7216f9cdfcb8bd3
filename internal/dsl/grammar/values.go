package grammar

import (
	"strconv"
	"strings"
)

// A Span is a part of a text, in bytes.
type Span struct{ From, To int }

// Values returns where the right side of each "left = …" outside a loop stands
// in text, by the left side without blanks. An entry of a list goes by its
// indices, as "c[1,2]" or "S[3](0)".
func Values(text string) map[string]Span {
	spans := map[string]Span{}
	split := newSplitter(newScanner("", text, 1))
	for tokens := split.statement(); len(tokens) > 0; tokens = split.statement() {
		at := outerIndex(tokens, "=")
		hasTwoSides := 0 < at && at < len(tokens)-1
		if markKeywords(tokens) != Equation || tokens[0].Type != nameToken || !hasTwoSides {
			continue
		}
		var left strings.Builder
		for _, t := range tokens[:at] {
			left.WriteString(t.Value)
		}
		name, isInitial := strings.CutSuffix(left.String(), "(0)")
		addValues(spans, name, isInitial, tokens[at+1:])
	}
	return spans
}

// addValues records the span of a right side and, if that is a list, those of its entries.
func addValues(spans map[string]Span, name string, isInitial bool, body []token) {
	if len(body) == 0 {
		return
	}
	key := name
	if isInitial {
		key += "(0)"
	}
	spans[key] = Span{body[0].Pos.Offset, body[len(body)-1].end}
	if !body[0].is("[") || len(body) < 3 {
		return
	}
	prefix := name + "["
	if open, indexed := strings.CutSuffix(name, "]"); indexed {
		prefix = open + ","
	}
	for i, rest := 1, body[1:len(body)-1]; len(rest) > 0; i++ {
		end := outerIndex(rest, ",")
		if end < 0 {
			end = len(rest)
		}
		addValues(spans, prefix+strconv.Itoa(i)+"]", isInitial, rest[:end])
		rest = rest[min(end+1, len(rest)):]
	}
}
