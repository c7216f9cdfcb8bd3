package sbml_test

import (
	"fmt"
	"strings"
	"testing"
)

type refusal struct{ text, want string }

func refusals() []refusal {
	formula := func(f string) string {
		return document(parameters("x=1 y") + list("Rules", rateRule("x", "1"), rule("y", f)))
	}
	withEvents := func(events ...string) string { return document(parameters("x=1 y=1") + list("Events", events...)) }
	oneSpecies := cell("1") + list("Species", species("S", `initialAmount="1"`))
	decay := list("Reactions", reaction("r", "S", "", "{S}"))
	annotated := func(part string) string {
		return document(`<annotation><model xmlns="urn:epic:sbml:1">` + part + `</model></annotation>` +
			parameters("x=1"))
	}
	return []refusal{
		{"<html/>", "m.xml:1:1: this XML is not SBML"},
		{"<sbml>\n<model></sbml>", "m.xml:2:8: this is not well-formed XML"},
		{`<!DOCTYPE sbml [<!ENTITY a "b">]>` + document("&a;"), "invalid character entity &a;"},
		{document("") + document(""), "a second document"},
		{`<sbml level="1" version="2"/>`, `SBML Level "1" is not supported`},
		{strings.Replace(document(""), "level=", `xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" c:required="true" level=`, 1),
			`the SBML package "comp" is not supported`},
		{document("<listOfReaktions/>"), "the element <listOfReaktions> in <model> is not supported"},
		{document(parameters("x=1") + parameters("y=1")), "a second <listOfParameters>"},
		{document(list("Rules", "<algebraicRule>{x}</algebraicRule>")), "m.xml:3:1: an algebraic rule is not supported"},
		{document(oneSpecies + strings.Replace(decay, `id="r"`, `id="r" fast="true"`, 1)), "a fast reaction (r) is not supported"},
		{document(oneSpecies + list("Reactions", reaction("r", "S", "", ""))), "without a kinetic law (r)"},
		{document(oneSpecies + decay + list("Rules", rateRule("S", "1"))), "no reaction may change it"},
		{document(list("Species", species("S", ""))), `compartment="V" names no compartment`},
		{document(cell("1") + list("Species", species("S", `boundaryCondition="yes"`))), "must be true or false"},
		{document(parameters("x=1 x=2")), `the id "x" is already used on line 3`},
		{document(parameters("x=INF")), "the value INF is not supported"},
		{document(parameters("x=0,4")), `"0,4" is not a number`},
		{document(parameters("pi")), "a constant called pi that has no value"},
		{document(parameters("x y") + list("Rules", rule("x", "y"), rule("y", "x"))), "itself"},
		{formula("z"), `"z" is not declared`},
		{formula("#notanumber"), "<notanumber> in a formula is not supported"},
		{formula("(factorial x)"), "<factorial> of anything but"},
		{formula("(gcd x 2)"), "the operator <gcd> with 2 operands is not supported"},
		{formula("(divide x 2 3)"), "the operator <divide> with 3 operands"},
		{formula("(F x)"), `the function "F" has no definition`},
		{formula("(@delay x @time)"), "a delay that changes with time"},
		{formula("(@delay (sin x) 1)"), "delay of anything but one name"},
		{document(parameters("x=1") + list("Rules", rateRule("x", "(@rateOf x)"))), "the rate of x depends on itself"},
		{document(parameters("x") + list("Rules", rateRule("x", "(@delay x 1)")) + list("InitialAssignments", initial("x", "(exp @time)"))),
			"an initial value (x) depends on time"},
		{document(list("FunctionDefinitions", `<functionDefinition id="F">{(lambda (bvar a) (F a))}</functionDefinition>`) +
			parameters("y") + list("Rules", rule("y", "(F 1)"))), "calls itself"},
		{document(list("FunctionDefinitions", `<functionDefinition id="F"><annotation><distribution xmlns="http://sbml.org/annotations/distribution"/>`+
			`</annotation>{(lambda (bvar a) a)}</functionDefinition>`) + parameters("y") + list("Rules",
			rule("y", "(F 1)"))), "distribution annotation"},
		{withEvents(afterTrigger(event("(gt @time 1)", "x", "2"), "delay", "3")), "an event with a delay"},
		{withEvents(afterTrigger(event("(gt @time 1)", "x", "2"), "priority", "y"), event("(gt @time 1)", "x", "3")), "priority is not a plain number"},
		{withEvents(afterTrigger(event("(gt x 1)", "y", "2"), "priority", "9"), event("(gt @time 1)", "x", "2"), event("(gt @time 1)", "y", "3")),
			"a priority for an event that another event can set off"},
		{document(oneSpecies + parameters("x=1") + list("Rules", rule("V", "x"), rateRule("S", "1")) + list("Events", event("(gt @time 1)", "x", "2"))),
			"an event resizes through a rule"},
		{annotated("<statement>assume x &gt; 0; dz/dt = 1</statement>"), "must be one statement"},
		{annotated(`<name id="x">x = 2; z</name>`), "cannot be a name"},
	}
}

func expectError(t *testing.T, r refusal) {
	t.Helper()
	if _, err := parse(r.text); err == nil || !strings.Contains(err.Error(), r.want) {
		t.Errorf("got %.500v\nwant %s", err, r.want)
	}
}

func TestRefusals(t *testing.T) {
	for _, r := range refusals() {
		expectError(t, r)
	}
}

func TestAllErrorsComeAtOnce(t *testing.T) {
	text := document(parameters("x y") + list("Rules", rule("x", "a"), rule("y", "b")))
	expectError(t, refusal{text, `"a" is not declared`})
	expectError(t, refusal{text, `"b" is not declared`})
}

func TestLaterErrorsPointIntoTheSBML(t *testing.T) {
	expectError(t, refusal{document(parameters("x=1") + list("Rules", rateRule("x", "(@delay x -1)"))), "m.xml:6:1: "})
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		document(list("Constraints", "<constraint>{#true}</constraint>")):       "this constraint is not checked",
		document(parameters("t=1")):                                             "so it is called t_",
		document(parameters("x=1") + list("Rules", `<rateRule variable="x"/>`)): "has no formula",
	} {
		if got := load(t, text).Warnings.Error(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	// Each function, rule or rate uses the last one twice.
	functions := []string{`<functionDefinition id="F0">{(lambda (bvar a) (plus a a))}</functionDefinition>`}
	names, rules, rates := "x0=1 y", []string{rateRule("x0", "1")}, []string{rateRule("x0", "x0")}
	for i := 1; i <= 60; i++ {
		functions = append(functions, fmt.Sprintf(`<functionDefinition id="F%d">{(lambda (bvar a) (F%d (F%[2]d a)))}</functionDefinition>`, i, i-1))
		names += fmt.Sprintf(" x%d", i)
		rules = append(rules, rule(fmt.Sprint("x", i), fmt.Sprintf("(times x%d x%[1]d)", i-1)))
		rates = append(rates, rateRule(fmt.Sprint("x", i), fmt.Sprintf("(times (@rateOf x%d) (@rateOf x%[1]d))", i-1)))
	}
	calls := func(f string) string {
		return document(list("FunctionDefinitions", functions...) + parameters("y") + list("Rules", rule("y", f)))
	}
	for _, r := range []refusal{
		{document(strings.Repeat("<a>", 200_000)), "nested deeper than the limit"},
		{document(strings.Repeat("<a/>", 1_000_001)), "limit of 1000000 XML elements"},
		{document(parameters("x=1e999999999")), "exponent of this number is beyond the limit"},
		{document(parameters("x=" + strings.Repeat("9", 100_000))), "digits"},
		{document(list("Events", strings.Repeat("<event/>", 1001))), "limit of 1000 events"},
		{calls("(F60 1)"), "limit of 1000000 terms"},
		{calls("(F4 " + strings.Repeat("7", 300) + ")"), "limit of 1000000 terms"},
		{calls("(F6 1)"), "limit of 1000000 terms"},
		{document(parameters(names) + list("Rules", rules...) + list("InitialAssignments", initial("y", "x60"))), "limit of 1000000 terms"},
		{document(parameters(names) + list("Rules", rates...)), "limit of 1000000 terms"},
	} {
		expectError(t, r)
	}
}
