package outbreak_test

import (
	"math"
	"testing"

	"epic/internal/analysis/outbreak"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// In sir, S + I - ln(S)/2 is constant, and I peaks where S = 1/2.
const sir = "S -> I: b*S*I; I -> R: g*I; b = 2; g = 1; S(0) = 0.9; I(0) = 0.1"

var sirPeak = 1 - 0.5 - math.Log(0.9/0.5)/2

func system(t *testing.T, text string, settings ...string) *exact.System {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	return exact.General(meter, structure.Of(meter, modeltest.Model(t, text, settings...)))
}

// integral returns S + I - weight*ln(S).
func integral(t *testing.T, s *exact.System, weight string) []exact.FirstIntegral {
	t.Helper()
	read := func(text string) poly.Frac {
		x, err := s.PlainReader(nil).Read(modeltest.Expr(t, text))
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
	return []exact.FirstIntegral{{
		Rational: read("S + I"),
		Logs:     []exact.Logarithm{{Weight: read(weight).Neg(), Of: read("S")}},
		Formula:  modeltest.Expr(t, "S + I - "+weight+"*ln(S)"),
	}}
}

func TestCourseObeysKermackAndMcKendrick(t *testing.T) {
	course := outbreak.Simulate(t.Context(), system(t, sir))
	if course == nil {
		t.Fatal("the outbreak does not end")
	}
	left := course.Final[0]
	if miss := math.Log(0.9/left) - 2*(1-left); math.Abs(miss) > 1e-8 || course.Final[1] != 0 {
		t.Errorf("it ends at %v, which misses the final size relation by %v", course.Final, miss)
	}
	if got := course.Peaks[1].Value; math.Abs(got-sirPeak) > 1e-8 {
		t.Errorf("it peaks at %v, want %v", got, sirPeak)
	}
}

func TestNoCourseWithoutAnOutbreakThatEnds(t *testing.T) {
	for _, model := range []string{
		"S -> I: 2*S*I; I -> R: I; S(0) = 1",
		"S -> I: 2*S*I; I -> S: I; S(0) = 0.9; I(0) = 0.1",
	} {
		if course := outbreak.Simulate(t.Context(), system(t, model)); course != nil {
			t.Errorf("%s: got %+v", model, course)
		}
	}
}

func TestFormulasOfTheSIRModel(t *testing.T) {
	s := system(t, sir)
	peaks, finals := outbreak.Formulas(s, integral(t, s, "g/b"), []int{1}, outbreak.Simulate(t.Context(), s))
	if len(peaks) != 1 || len(finals) != 1 {
		t.Fatalf("got %v and %v", peaks, finals)
	}
	size, _ := s.Value(peaks[0].Size.Written)
	if math.Abs(size.Float-sirPeak) > 1e-14 || peaks[0].At.String() != "S = g/b" {
		t.Errorf("it peaks at %v, where %v", size.Float, peaks[0].At)
	}
	if got := finals[0].Equation.General.String(); got != "ln(S(0)/S) = b*(S(0) + I(0) - S)/g" {
		t.Errorf("the final size obeys %s", got)
	}
}

func TestFormulasMustAgreeWithTheCourse(t *testing.T) {
	s := system(t, sir)
	peaks, finals := outbreak.Formulas(s, integral(t, s, "g/(2*b)"), []int{1}, outbreak.Simulate(t.Context(), s))
	if len(peaks)+len(finals) > 0 {
		t.Errorf("a false integral gave %v and %v", peaks, finals)
	}
	// Below the threshold the infected only fall, so the formula of the peak does not apply.
	s = system(t, sir, "b=1")
	peaks, finals = outbreak.Formulas(s, integral(t, s, "g/b"), []int{1}, outbreak.Simulate(t.Context(), s))
	if len(peaks) != 0 || len(finals) != 1 {
		t.Errorf("below the threshold there are %v and %v", peaks, finals)
	}
}
