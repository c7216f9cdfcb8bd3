package sbml

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"epic/internal/dsl/grammar"
)

// What SBML cannot say about a model travels in an annotation, which other tools pass over:
//
//	<model xmlns="urn:epic:sbml:1" container="population">
//	  <name id="S_2">S[2]</name>
//	  <statement>assume 0 &lt;= eta &lt; 1</statement>
//	</model>
//
// None of it changes the equations, so it does no harm if a tool edits those and leaves it.

// annotation returns the element shown above, or nil if the file has none.
func (r *reader) annotation() *element {
	for _, note := range r.model.all("annotation") {
		for _, e := range note.children {
			if e.space == epicNamespace {
				return e
			}
		}
	}
	return nil
}

// indices returns the pattern of the indices at the end of a name, as in c[1,2].
var indices = sync.OnceValue(func() *regexp.Regexp {
	const index = `(0|-?[1-9]\d{0,8})`
	return regexp.MustCompile(`\[` + index + `(,` + index + `)*\]$`)
})

// originalNames returns the names that had to be respelled as ids, by id.
func (r *reader) originalNames() map[string]string {
	names := map[string]string{}
	for _, e := range r.annotation().all("name") {
		if grammar.IsName(indices().ReplaceAllString(e.text, "")) {
			names[e.attr("id")] = e.text
		} else {
			r.fail(e, "%q cannot be a name in a model", e.text)
		}
	}
	return names
}

// statements returns the assumptions and what counts as infection.
func (r *reader) statements() []line {
	allowed := []grammar.Kind{grammar.Assume, grammar.Infected, grammar.Infection}
	var lines []line
	for _, e := range r.annotation().all("statement") {
		text := strings.Join(strings.Fields(e.text), " ")
		parsed := grammar.Parse("", text, 1)
		isOneStatement := len(parsed) == 1 && parsed[0].Problem == nil && !strings.Contains(text, "#")
		if !isOneStatement || !slices.Contains(allowed, parsed[0].Kind) {
			r.fail(e, `this must be one statement that starts with "assume", "infected" or "infection"`)
		}
		lines = append(lines, line{e, text, ""})
	}
	return lines
}

// heading returns comments that name the model and credit its source.
func (r *reader) heading() []line {
	var lines []line
	if name := r.model.attr("name"); name != "" {
		lines = append(lines, line{r.model, "", name})
	}
	for _, note := range r.model.all("annotation") {
		for _, source := range references(note, false) {
			lines = append(lines, line{r.model, "", "Described in " + source})
		}
	}
	return append(lines, line{r.model, "", "Converted from SBML."})
}

// references returns the publications that the RDF in e cites. cited says that e is within an <isDescribedBy>.
func references(e *element, cited bool) []string {
	var found []string
	for _, a := range e.attrs {
		if cited && a.Name.Local == "resource" {
			found = append(found, a.Value)
		}
	}
	for _, c := range e.children {
		found = append(found, references(c, cited || c.name == "isDescribedBy")...)
	}
	return found
}
