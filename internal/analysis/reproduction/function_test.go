package reproduction_test

import (
	"errors"
	"math"
	"testing"

	"epic/internal/analysis/reproduction"
	"epic/internal/modeltest"
	"epic/internal/numeric/code"
)

// r0 returns the number of a model at its own values.
func r0(t *testing.T, text string) (float64, error) {
	t.Helper()
	m := modeltest.Model(t, text)
	f, err := reproduction.NewFunction(t.Context(), m)
	if err != nil {
		return math.NaN(), err
	}
	values, err := code.NewFunction(m)
	if err != nil {
		t.Fatal(err)
	}
	return f.At(values.Parameters, nil)
}

func TestKnownNumbers(t *testing.T) {
	const rates = "\nb = 0.6; g = 0.2; tau = 2"
	for name, c := range map[string]struct {
		model string
		want  float64
	}{
		"exactly at the threshold": {"I' = g*I*(1 - I) - g*I", 1},
		"a guard":                  {"I' = if(I > 0, b*I*(1 - I), 0) - g*max(I, 0)", 3},
		"limited treatment":        {"S' = 1 - S - b*S*I; I' = b*S*I - g*I - g*I/(1 + I)", 1.5},
		"logistic hosts":           {"S' = S*(1 - S/4) - S/2 - b*S*I; I' = b*S*I - g*I", 6},
		"hosts that die out":       {"S' = S*(1 - S)/4 - S/2 - b*S*I; I' = b*S*I - g*I", 0},
		"vaccination that is off":  {"S -> I : b*S*I; S -> R : v*S; I -> R : g*I; v = 0; S(0) = 0.9; I(0) = 0.1", 2.7},
		"a growing population":     {"N = S + I; S' = N/10 - b*S*I/N + g*I; I' = b*S*I/N - g*I", 2},
		"hosts and vectors":        {"I' = b*(1 - I)*Z - g*I; Z' = 3*b*(1 - Z)*I - b*Z", 3},
		"shedding":                 {"S' = 1 - S - b*S*W; I' = b*S*W - g*I; W' = 2*I - W", 6},
		"discrete time":            {"I(t+1) = (1 - g)*I + b*I*(1 - I)", 3},
		"a delayed infection":      {"I' = b*I(t - tau)*(1 - I) - g*I", 3},
		"a fixed latent period":    {"F = b*I*(1 - I); E' = F - F(t - tau) - E; I' = F(t - tau) - g*I; infected I", 3},
	} {
		if got, err := r0(t, c.model+rates); err != nil || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestModelsWithoutANumber(t *testing.T) {
	const rates = "\nb = 0.6; g = 0.2; tau = 2"
	for name, model := range map[string]string{
		"a delayed recovery":        "I' = b*I*(1 - I) - g*I(t - tau)",
		"a fixed infectious period": "I' = b*I*(1 - I) - b*exp(-g*tau)*I(t - tau)*(1 - I(t - tau)) - g*I",
		"seasons":                   "I' = b*(1 + sin(t)/2)*I*(1 - I) - g*I",
		"cases from animals":        "N = S + I; -> S : N*(1 - N); S -> I : b*S*I + S/100; S -> : g*S; I -> : g*I",
	} {
		if got, err := r0(t, model+rates); err == nil {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestOnlyValuesThatMatterAreMissed(t *testing.T) {
	const model = "S' = m - m*S - b*S*I + w*R; I' = b*S*I - g*I; R' = g*I - (w + m)*R; g = 0.2"
	_, err := r0(t, model)
	if !errors.As(err, new(reproduction.MissingValues)) || err.Error() != "it needs a value for b" {
		t.Errorf("got %v", err)
	}
	if _, err := r0(t, "S -> I : b*S*I; I -> R : g*I; b = 1; g = 1"); !errors.Is(err, reproduction.ErrNoStart) {
		t.Errorf("got %v", err)
	}
}
