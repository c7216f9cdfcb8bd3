package sbml_test

import (
	"math"
	"strings"
	"testing"
)

// A meaning is a model, and what closed forms give for the expressions of show at t = 2.
type meaning struct {
	name, text, show string
	want             []float64
}

func quantities() []meaning {
	decay := list("Reactions", reaction("r", "S", "", "{(times 0.5 S)}"))
	growing := cell("1") + list("Rules", rateRule("V", "1"))
	return []meaning{
		{"a law is an amount per time, and a species a concentration",
			document(cell("2") + list("Species", species("S", `initialAmount="6"`)) + decay),
			"S, S*V", []float64{3 * math.Exp(-0.5), 6 * math.Exp(-0.5)}},
		{"a species with only substance units is an amount",
			document(cell("2") + list("Species", species("S",
				`initialConcentration="3" hasOnlySubstanceUnits="true"`)) + decay),
			"S", []float64{6 * math.Exp(-1)}},
		{"a species in a point is an amount",
			level2(list("Compartments", `<compartment id="V" spatialDimensions="0"/>`) +
				list("Species", species("S", `initialAmount="6"`)) + decay),
			"S", []float64{6 * math.Exp(-1)}},
		{"a growing compartment dilutes",
			document(growing + list("Species", species("S", `initialAmount="6"`),
				species("B", `initialConcentration="9" constant="true"`)) + decay),
			"S, B", []float64{2 / math.Sqrt(3), 3}},
		{"a rate rule is about the concentration",
			document(cell("1") + list("Species", species("S", `initialAmount="6"`)) +
				list("Rules", rateRule("V", "1"), rateRule("S", "1"))),
			"S", []float64{8}},
		{"reactions leave a boundary species alone, and net their two sides",
			document(cell("1") + list("Species", species("B", `initialAmount="2" boundaryCondition="true"`),
				species("I", `initialAmount="1"`)) +
				list("Reactions", reaction("r", "B I", "2*I 0.5*I", "{(times B I)}"))),
			"B, I", []float64{2, math.Exp(6)}},
		{"a flow between compartments keeps the amount",
			document(list("Compartments", `<compartment id="V" size="2"/><compartment id="W" size="5"/>`) +
				list("Species", species("S", `initialAmount="6"`),
					`<species id="P" compartment="W" initialAmount="0"/>`) +
				list("Reactions", reaction("r", "S", "P", "{(times V S)}"))),
			"P", []float64{1.2 * (1 - math.Exp(-2))}},
		{"a local parameter hides a global one",
			document(cell("1") + list("Species", species("S", `initialAmount="0"`)) + parameters("k=100") +
				list("Reactions",
					reaction("a", "", "S", "{k}"+list("LocalParameters", `<localParameter id="k" value="1"/>`)),
					reaction("b", "", "S", "{k}"))),
			"S, k, k_a", []float64{202, 100, 1}},
		{"a conversion factor scales the change",
			document(cell("1") + list("Species", species("S", `initialAmount="1" conversionFactor="c"`)) +
				parameters("c=4") + decay),
			"S", []float64{math.Exp(-4)}},
		{"a stoichiometry may be a formula",
			level2(cell("1") + list("Species", species("S", `initialAmount="0"`)) +
				list("Reactions", `<reaction id="r">`+
					list("Products", `<speciesReference species="S"><stoichiometryMath>{@time}</stoichiometryMath></speciesReference>`)+
					"<kineticLaw>{3}</kineticLaw></reaction>")),
			"S", []float64{6}},
		{"an initial assignment holds at the start only",
			document(parameters("x=1 y a=50") + list("Rules", rateRule("x", "a"), rule("y", "(plus x @time 2)")) +
				list("InitialAssignments", initial("a", "y"))),
			"a, x, y", []float64{3, 7, 11}},
		{"a reaction's id is its rate, and rateOf a derivative",
			document(cell("2") + list("Species", species("S", `initialAmount="6"`)) + parameters("a b") + decay +
				list("Rules", rule("a", "r"), rule("b", "(@rateOf S)"))),
			"a, b", []float64{1.5 * math.Exp(-0.5), -0.75 * math.Exp(-0.5)}},
		{"a function sees only its arguments",
			document(list("FunctionDefinitions", `<functionDefinition id="F">{(lambda (bvar y) (bvar x) (minus x y))}</functionDefinition>`) +
				parameters("x=5 y=3 z") + list("Rules", rule("z", "(F x y)"))),
			"z", []float64{-2}},
		{"a delay looks back to the initial value",
			document(parameters("x=1") + list("Rules", rateRule("x", "(@delay x 1)"))),
			"x", []float64{3.5}},
		{"words of the model language are ordinary ids",
			document(parameters("t=5 pi=3 true=7 and=1 z") +
				list("Rules", rule("z", "(plus t and @time (cos #pi) pi (piecewise (piece true #true)))"))),
			"z, t_", []float64{17, 5}},
	}
}

func events() []meaning {
	clock := list("Rules", rateRule("c", "1"))
	model := func(events ...string) string {
		return document(parameters("c=0 x=1 y=2 T=0") + clock + list("Events", events...))
	}
	swap := []string{event("(geq @time 1)", "x", "y"), event("(geq @time 1)", "y", "x")}
	return []meaning{
		{"an event sets everything at once", model(afterTrigger(event("(gt c 1)", "x", "y", "y", "x"), "delay", "0")), "x, y", []float64{2, 1}},
		{"values date from the trigger", model(swap...), "x, y", []float64{2, 1}},
		{"or from the execution", unset("useValuesFromTriggerTime", model(swap...)), "x, y", []float64{2, 2}},
		{"the higher priority goes first",
			unset("useValuesFromTriggerTime", model(afterTrigger(swap[0], "priority", "1"),
				afterTrigger(swap[1], "priority", "2"))), "x, y", []float64{1, 1}},
		{"an event that is not persistent can be cancelled",
			unset("persistent", model(event("(gt @time 1)", "x", "0"),
				event("(and (gt @time 1) (gt x 0))", "y", "3"))), "x, y", []float64{0, 2}},
		{"and otherwise fires at its crossing",
			unset("persistent", model(event("(gt @time 0.1)", "c", "0"), event("(gt (exp c) 3)", "y", "@time"))), "y",
			[]float64{0.1 + math.Log(3)}},
		{"a trigger that starts true does not fire", model(event("(geq @time T)", "x", "5"), event("(gt y 0)", "y", "5")), "x, y", []float64{1, 2}},
		{"unless it was false before", unset("initialValue", model(event("(geq @time T)", "x", "5"), event("(gt y 0)", "y", "5"))), "x, y", []float64{5, 5}},
		{"time passes zero after the start", model(event("(gt @time T)", "x", "5"), event("(and (gt @time 0) (gt y 0))", "y", "6")), "x, y", []float64{5, 6}},
		{"an initial assignment does not follow an event",
			document(parameters("c=0 x=3 a b") + clock +
				list("InitialAssignments", initial("a", "x"), initial("b", "a")) +
				list("Events", event("(gt c 1)", "x", "10", "b", "(plus b 1)"))),
			"a, b, x", []float64{3, 4, 10}},
		{"resizing a compartment keeps the amounts",
			document(cell("1") + list("Species", species("S", `initialAmount="6"`), species("R", `initialAmount="3"`)) +
				list("Rules", rateRule("R", "1")) +
				list("Events", event("(geq @time 1)", "V", "2"), event("(geq @time 1.5)", "S", "(plus S 1)"))),
			"S, R", []float64{4, 3}},
		{"a concentration is set in the size before the event",
			document(cell("1") + list("Species", species("S", `initialAmount="6"`), species("R", `initialAmount="3"`)) +
				list("Rules", rateRule("R", "1")) +
				list("Events", event("(geq @time 1)", "V", "2", "S", "8", "R", "10"))),
			"S, R", []float64{4, 6}},
	}
}

func TestMeaning(t *testing.T) {
	for _, m := range append(quantities(), events()...) {
		t.Run(m.name, func(t *testing.T) {
			p := load(t, m.text)
			expectNear(t, p, valuesAt(t, p, 2, m.show), m.want)
			again := load(t, written(t, p))
			expectNear(t, again, valuesAt(t, again, 2, m.show), m.want)
		})
	}
}

func TestOperators(t *testing.T) {
	const x = 0.3
	for formula, want := range map[string]float64{
		"(plus)":                0,
		"(times)":               1,
		"(minus x)":             -x,
		"(minus 1 (minus 2 x))": x - 1, "(power -2 2)": 4, "(divide 1 (times 2 x))": 1 / (2 * x),
		"(root x)":            math.Sqrt(x),
		"(root (degree 3) x)": math.Cbrt(x), "(log x)": math.Log10(x), "(log (logbase 2) x)": math.Log2(x),
		"(power #exponentiale x)": math.Exp(x),
		"(times #pi x)":           math.Pi * x, "@avogadro": 6.02214179e23, "(factorial 5)": 120,
		"(sec x)": 1 / math.Cos(x), "(csc x)": 1 / math.Sin(x), "(cot x)": 1 / math.Tan(x),
		"(sech x)": 1 / math.Cosh(x), "(csch x)": 1 / math.Sinh(x), "(coth x)": 1 / math.Tanh(x),
		"(arcsec 3)": math.Acos(1. / 3), "(arccsc 3)": math.Asin(1. / 3), "(arccot -3)": math.Atan(-1. / 3),
		"(arcsinh (times -1e9 x))": math.Asinh(-1e9 * x), "(arccosh 3)": math.Acosh(3), "(arctanh x)": math.Atanh(x),
		"(arcsech x)": math.Acosh(1 / x), "(arccsch x)": math.Asinh(1 / x), "(arccoth 3)": math.Atanh(1. / 3),
		"(quotient -7 2)": -3, "(rem -7 2)": -1, "(max x)": x, "(min 1 x 2)": x, "(ceiling x)": 1,
		"(lt 0 x 1)":          1,
		"(lt 0 1 x)":          0,
		"(xor #true x #true)": 1, "(xor #true x)": 0, "(implies x #false)": 0, "(and)": 1, "(or)": 0,
		"(plus (not 0) (gt x 0))": 2, "(piecewise (piece 1 (gt x 1)) (piece 2 (gt x 0)) (otherwise 3))": 2,
		"(piecewise (piece 1 (lt x 0)) (piece 2 (geq x 0)))": 2, "(piecewise (piece 1 (gt x 0)))": 1,
	} {
		t.Run(formula, func(t *testing.T) {
			p := load(t, document(parameters("x=0.3 y")+list("Rules", rule("y", formula))))
			expectNear(t, p, valuesAt(t, p, 1, "y"), []float64{want})
		})
	}
}

func TestNumbersStayExactAndTidy(t *testing.T) {
	p := load(t, document(parameters("a=+1.50E-05 b=-0 c=.10 d e")+list("Rules",
		`<assignmentRule variable="d"><math><cn type="rational"> -1 <sep/> 3 </cn></math></assignmentRule>`,
		`<assignmentRule variable="e"><math><semantics><cn type="e-notation">2<sep/>+03</cn><annotation/></semantics></math></assignmentRule>`)))
	if want := "a = 1.5e-5\nb = 0\nc = 0.1\nd = -1/3\ne = 2e3\n"; !strings.Contains(p.Translation, want) {
		t.Errorf("got\n%s\nwant\n%s", p.Translation, want)
	}
}

func TestSettingASizeChangesTheConcentration(t *testing.T) {
	p := load(t, quantities()[0].text, "V=3")
	expectNear(t, p, valuesAt(t, p, 3, "S"), []float64{2 * math.Exp(-0.5)})
}

func TestEncodings(t *testing.T) {
	text := document(list("Parameters", `<parameter id="k" name="Größe" value="2"/>`))
	wide := "\xff\xfe"
	for _, c := range `<?xml version="1.0" encoding="UTF-16"?>` + text {
		wide += string([]byte{byte(c), 0})
	}
	latin := `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(text, "öß", "\xf6\xdf", 1)
	for _, data := range []string{"\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), wide, latin} {
		if got := load(t, data).Translation; !strings.Contains(got, "k = 2  # Größe\n") {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestLabelsStayComments(t *testing.T) {
	p := load(t, document(list("Parameters", `<parameter id="k" name="a&#10;dz/dt = 1&#x2028;dy/dt = 1&#x202e;&#x9b;" value="2"/>`)))
	if !strings.Contains(p.Translation, "k = 2  # a dz/dt = 1 dy/dt = 1\n") || len(p.Model.Compartments) != 1 {
		t.Errorf("got\n%q", p.Translation)
	}
}

func TestADifferenceOfNumbersIsNoPastedRange(t *testing.T) {
	p := load(t, document(parameters("x=1 k")+list("Rules", rateRule("x", "(times k x)"), rule("k", "(minus 1 2)"))))
	if len(p.Warnings) > 0 {
		t.Error(p.Warnings)
	}
}
