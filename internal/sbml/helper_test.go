package sbml_test

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"epic/internal/dsl"
	"epic/internal/numeric/integrate"
)

// document wraps the parts of a model in Level 3. Braces hold a formula in
// prefix form, so {(times k S)} stands for the <math> of k*S.
func document(parts string) string {
	parts = regexp.MustCompile(`\{[^}]*\}`).ReplaceAllStringFunc(parts, func(formula string) string {
		return `<math xmlns="http://www.w3.org/1998/Math/MathML">` + mathML(formula[1:len(formula)-1]) + "</math>"
	})
	return `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>` + "\n" +
		parts + "\n</model></sbml>"
}

func level2(parts string) string {
	return strings.Replace(document(parts), `level3/version2/core" level="3" version="2"`,
		`level2/version4" level="2" version="4"`, 1)
}

// mathML takes @name for a csymbol, #name for an empty element, and a head with a capital for a function.
func mathML(formula string) string {
	var b strings.Builder
	var closers []string
	words := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(formula))
	for i, word := range words {
		isHead := i > 0 && words[i-1] == "("
		_, err := strconv.ParseFloat(word, 64)
		switch {
		case word == "(":
			name := "apply"
			if slices.Contains(strings.Fields("piecewise piece otherwise lambda bvar degree logbase"), words[i+1]) {
				name = words[i+1]
			}
			b.WriteString("<" + name + ">")
			closers = append(closers, name)
		case word == ")":
			b.WriteString("</" + closers[len(closers)-1] + ">")
			closers = closers[:len(closers)-1]
		case isHead && closers[len(closers)-1] != "apply":
		case word[0] == '@':
			b.WriteString(`<csymbol definitionURL="http://www.sbml.org/sbml/symbols/` + word[1:] + `">x</csymbol>`)
		case word[0] == '#', isHead && word[0] >= 'a':
			b.WriteString("<" + strings.TrimPrefix(word, "#") + "/>")
		case err == nil:
			b.WriteString("<cn> " + word + " </cn>")
		default:
			b.WriteString("<ci> " + word + " </ci>")
		}
	}
	return b.String()
}

func list(kind string, items ...string) string {
	return "<listOf" + kind + ">\n" + strings.Join(items, "\n") + "\n</listOf" + kind + ">\n"
}

// parameters takes words such as k=2, or k alone for one without a value.
func parameters(words string) string {
	var items []string
	for word := range strings.FieldsSeq(words) {
		id, value, _ := strings.Cut(word, "=")
		items = append(items, `<parameter id="`+id+`" value="`+value+`" constant="false"/>`)
	}
	return list("Parameters", items...)
}

func cell(size string) string {
	return list("Compartments", `<compartment id="V" size="`+size+`" constant="false"/>`)
}

func species(id, attrs string) string {
	return `<species id="` + id + `" compartment="V" ` + attrs + `/>`
}

func rule(id, formula string) string {
	return `<assignmentRule variable="` + id + `">{` + formula + `}</assignmentRule>`
}

func rateRule(id, formula string) string {
	return `<rateRule variable="` + id + `">{` + formula + `}</rateRule>`
}

func initial(id, formula string) string {
	return `<initialAssignment symbol="` + id + `">{` + formula + `}</initialAssignment>`
}

// reaction takes each side as words such as S or 2*I.
func reaction(id, reactants, products, law string) string {
	side := func(kind, words string) string {
		var items []string
		for word := range strings.FieldsSeq(words) {
			count, name, ok := strings.Cut(word, "*")
			if !ok {
				count, name = "1", word
			}
			items = append(items, `<speciesReference species="`+name+`" stoichiometry="`+count+`"/>`)
		}
		return list(kind, items...)
	}
	return `<reaction id="` + id + `">` + side("Reactants", reactants) + side("Products", products) + "<kineticLaw>" +
		law + "</kineticLaw></reaction>"
}

// event takes pairs of a target and a formula.
func event(trigger string, settings ...string) string {
	var items []string
	for i := 0; i < len(settings); i += 2 {
		items = append(items, `<eventAssignment variable="`+settings[i]+`">{`+settings[i+1]+`}</eventAssignment>`)
	}
	return `<event useValuesFromTriggerTime="true"><trigger initialValue="true" persistent="true">{` + trigger +
		"}</trigger>" +
		list("EventAssignments", items...) + "</event>"
}

// unset turns a Boolean attribute to false.
func unset(attribute, text string) string {
	return strings.ReplaceAll(text, attribute+`="true"`, attribute+`="false"`)
}

// afterTrigger adds a delay or a priority to an event.
func afterTrigger(event, element, formula string) string {
	return strings.Replace(event, "</trigger>", "</trigger><"+element+">{"+formula+"}</"+element+">", 1)
}

func parse(text string, settings ...string) (*dsl.Program, error) {
	return dsl.Parse([]dsl.File{{Name: "m.xml", Data: []byte(text)}}, settings...)
}

func load(t testing.TB, text string, settings ...string) *dsl.Program {
	t.Helper()
	p, err := parse(text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// valuesAt runs a model and returns the expressions of show at the end.
func valuesAt(t *testing.T, p *dsl.Program, until float64, show string) []float64 {
	t.Helper()
	columns, err := p.Columns("show", show)
	if err != nil {
		t.Fatal(err)
	}
	var spec integrate.Spec
	for _, c := range columns {
		spec.Show = append(spec.Show, c.Expr)
	}
	system, err := integrate.Compile(p.Model, spec)
	if err != nil {
		t.Fatal(err)
	}
	runner, err := system.NewRunner(integrate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	row, err := runner.Final(t.Context(), until)
	if err != nil {
		t.Fatal(err, "\n", p.Translation)
	}
	return row
}

func expectNear(t *testing.T, p *dsl.Program, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-6*math.Abs(want[i])+1e-12) {
			t.Fatalf("got %v, want %v, from\n%s", got, want, p.Translation)
		}
	}
}
