package sbml_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/sbml"
)

// FuzzTranslate checks that SBML is refused with a place, or becomes text that
// parses, means the same when saved, and can be written and read again.
func FuzzTranslate(f *testing.F) {
	for _, m := range append(quantities(), events()...) {
		f.Add(m.text)
	}
	for _, r := range refusals() {
		f.Add(r.text)
	}
	for _, text := range awkwardModels(f) {
		xml, _ := load(f, text).SBML("model")
		f.Add(xml)
	}
	f.Fuzz(checkTranslation)
}

func checkTranslation(t *testing.T, text string) {
	translation, err := sbml.Translate("m.xml", text)
	if err != nil {
		if problems, _ := errors.AsType[source.Diagnostics](err); len(problems) == 0 || problems[0].Pos.Line < 1 {
			t.Fatalf("an error without a place: %v", err)
		}
		return
	}
	for _, s := range translation.Statements() {
		if s.Problem != nil && !strings.Contains(s.Problem.Message, "limit") {
			t.Fatalf("%v in\n%s", s.Problem, translation.Text)
		}
	}
	p, err := parse(text)
	if err != nil {
		return
	}
	direct, saved := dsl.Format(p.Model), dsl.Format(load(t, p.Translation).Model)
	if sortedLines(direct) != sortedLines(saved) {
		t.Fatalf("read directly:\n%s\nsaved and read:\n%s", direct, saved)
	}
	if xml, err := p.SBML("model"); err == nil {
		load(t, xml)
	}
}

func sortedLines(text string) string {
	return strings.Join(slices.Sorted(strings.Lines(text)), "")
}

// FuzzFormulas turns bytes into well-formed models, which mutating XML seldom reaches.
func FuzzFormulas(f *testing.F) {
	f.Add([]byte("the quick brown fox jumps over the lazy dog"))
	f.Add([]byte{1, 3, 5, 7, 9, 11, 200, 201, 202, 203, 33, 35, 37, 39, 41, 43, 45})
	leaves := strings.Fields("S P V x y a r 0 1 -2 0.5 1e300 @time #pi #true #exponentiale")
	operators := [][]string{
		strings.Fields("minus not ln root floor arccoth sec factorial @rateOf F plus"),
		strings.Fields("plus minus times divide power lt geq eq and or xor implies rem max @delay"),
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		next := func(n int) int {
			if len(data) == 0 {
				return 0
			}
			choice := int(data[0]) % n
			data = data[1:]
			return choice
		}
		var formula func() string
		formula = func() string {
			switch kind := next(8); kind {
			case 4:
				return "(" + operators[0][next(len(operators[0]))] + " " + formula() + ")"
			case 5, 6:
				return "(" + operators[1][next(len(operators[1]))] + " " + formula() + " " + formula() + ")"
			case 7:
				return "(piecewise (piece " + formula() + " " + formula() + "))"
			}
			return leaves[next(len(leaves))]
		}
		target := func() string { return leaves[next(6)] }
		checkTranslation(t, document(
			list("FunctionDefinitions", `<functionDefinition id="F">{(lambda (bvar u) (times u u))}</functionDefinition>`)+
				cell("2")+list("Species", species("S", `initialAmount="1"`),
				species("P", `initialConcentration="1"`))+parameters("x=1 y=2 a=3")+
				list("Rules", rateRule(leaves[1+next(3)], formula()), rule(leaves[4-next(3)], formula()))+
				list("InitialAssignments", initial(target(), formula()))+
				list("Reactions", reaction("r", "2*S", "", "{"+formula()+"}"))+
				list("Events", event(formula(), target(), formula()),
					unset("initialValue", event(formula(), target(), formula())))))
	})
}
