package meaning_test

import (
	"slices"
	"strings"
	"testing"

	"epic/internal/analysis/check/meaning"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

const (
	sirs = "N = S + I + R\nS -> I : b*S*I/N\nI -> R : g*I\nR -> S : w*R\n"
	// logistic has the equilibria 0 and K, with the eigenvalues r and -r.
	logistic = "r = 2\nK = 10\nx' = r*x*(1 - x/K)\n"
	spiral   = "assume x real\nassume y real\nx' = -a*x - y\ny' = x - a*y\n"
)

// withScope runs work on the scope of one claim about a model.
func withScope(t *testing.T, model, claim string, reading meaning.Reading, work func(*meaning.Scope)) {
	t.Helper()
	d, problems := modeltest.Program(t, model+"claim "+claim+"\n").Derivation()
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	meter := budget.New(t.Context(), budget.Second)
	err := meter.Try(budget.Unlimited, func() { work(meaning.NewEnvironment(meter, d).Scope(d.Claims[0], reading)) })
	if err != nil {
		t.Fatal(err)
	}
}

func decided(s *meaning.Scope) decide.Result {
	return decide.Decide(s.Env.Meter, s.Problem(s.Spell(s.Claim.Statement)))
}

func TestWordsMeanWhatIsWorkedOutByHand(t *testing.T) {
	for _, test := range []struct {
		model, claim string
		holds        bool
	}{
		{logistic, "at x = K: equilibrium and stable", true},
		{logistic, "at x = 0: stable", false},
		{logistic, "at x = K/2 with values: dx/dt = 5", true},
		{logistic, "given equilibrium and x > 0: diff(x, K) = 1", true},
		{logistic, "at x = K/(1 + exp(-r*t)): solution", true},
		{logistic, "with values: r/3 ~ 0.67", true},
		{logistic, "with values: r/3 ~ 0.670", false},
		{spiral, "eigenvalues = -a ± i", true},
		{spiral, "inv(jacobian)*jacobian = [[1, 0], [0, 1]]", true},
		{spiral, "diff(x^2 + y^2, t) = -2*a*(x^2 + y^2)", true},
		// A claim takes the total for a constant, and the rates take it for the sum.
		{sirs, "S + I + R = N", true},
		{sirs, "diff(dI/dt, S) = b*I/N - b*S*I/N^2", true},
		{sirs, "without R: diff(dS/dt, S) = -b*I/N - w", true},
		{sirs, "at S = N/2, I = N/4: R = N/4", true},
		{sirs, "at S = 2*N: feasible", false},
	} {
		withScope(t, test.model, test.claim, meaning.Reading{}, func(s *meaning.Scope) {
			if r := decided(s); s.Notes.Err != nil || r.IsOpen() || r.Holds() != test.holds {
				t.Errorf("%s: %+v, %v; want %v", test.claim, r, s.Notes.Err, test.holds)
			}
		})
	}
}

func TestReadingChangesTheMeaningAndSaysSo(t *testing.T) {
	for _, test := range []struct {
		model, claim string
		reading      meaning.Reading
		caution      string
	}{
		{logistic, "at x = 0: charpoly(z) = r - z", meaning.Reading{Flipped: true}, "det(J - z*I)"},
		{sirs, "jacobian[2, 1] = b*I/N", meaning.Reading{Held: []int{0}}, "holds S + I + R constant"},
		{sirs, "jacobian[1, 2] = -b*S/N - w", meaning.Reading{Removed: []int{2}}, "without R"},
	} {
		withScope(t, test.model, test.claim, meaning.Reading{}, func(s *meaning.Scope) {
			if decided(s).Witness == nil {
				t.Errorf("%s is not refuted in the plain reading", test.claim)
			}
		})
		withScope(t, test.model, test.claim, test.reading, func(s *meaning.Scope) {
			isNamed := func(text string) bool { return strings.Contains(text, test.caution) }
			if !decided(s).Holds() || !slices.ContainsFunc(s.Notes.Cautions, isNamed) {
				t.Errorf("%s is not proved with a caution, but with %q", test.claim, s.Notes.Cautions)
			}
		})
	}
}

func TestWhatHasNoMeaningIsAnError(t *testing.T) {
	for _, test := range []struct{ model, claim, want string }{
		{spiral, "without y: stable", "no conserved sum removes y"},
		{"x' = t*x\n", "stable", "the rates depend on t"},
		{logistic, "diff(floor(x), t) = 0", "what can jump has no rate"},
	} {
		withScope(t, test.model, test.claim, meaning.Reading{}, func(s *meaning.Scope) {
			s.Spell(s.Claim.Statement)
			if s.Notes.Err == nil || !strings.Contains(s.Notes.Err.Error(), test.want) {
				t.Errorf("%s: %v, want %q", test.claim, s.Notes.Err, test.want)
			}
		})
	}
}

func TestBalancedSumRemovesACompartmentThoughARateHoldsADefinition(t *testing.T) {
	const model = `force = b*I
		S' = mu*N - force*S - mu*S + w*R
		I' = force*S - (g + mu)*I
		R' = g*I - (mu + w)*R
	`
	withScope(t, model, "without R: diff(dS/dt, S) = -b*I - mu - w", meaning.Reading{}, func(s *meaning.Scope) {
		if !decided(s).Holds() || s.Notes.Err != nil {
			t.Errorf("it is not proved: %v", s.Notes.Err)
		}
	})
}

func TestWorkIsTheSameEachTime(t *testing.T) {
	used := map[budget.Work]bool{}
	for range 20 {
		withScope(t, sirs, "at S = N, I = 0, R = 0: equilibrium", meaning.Reading{}, func(s *meaning.Scope) {
			used[s.Env.Meter.Used()] = true
		})
	}
	if len(used) != 1 {
		t.Errorf("the scope took %v", used)
	}
}
