package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"epic/internal/modeltest/compose"
)

var composedModels = flag.Int("models", 12, "how many models to compose for each test")

// composedBudget keeps these tests quick. It is enough for R0, though not for every endemic state.
const composedBudget = "0.5"

// forComposed runs a test on each of the seeded models, so that -run can pick out one that fails.
func forComposed(t *testing.T, stream uint64, test func(*testing.T, *compose.Model, *rand.Rand)) {
	for seed := range uint64(*composedModels) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(seed, stream))
			test(t, compose.Draw(rng), rng)
		})
	}
}

// A written is a composed model as a file in one style.
type written struct {
	t     *testing.T
	model *compose.Model
	style compose.Style
	path  string
}

func write(t *testing.T, m *compose.Model, style compose.Style) written {
	w := written{t, m, style, filepath.Join(t.TempDir(), "m.epi")}
	if err := os.WriteFile(w.path, []byte(m.Text(style)), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%v\n%s", m, m.Text(style))
		}
	})
	return w
}

// run returns the output of a command on the model, which must succeed without a warning about the model.
func (w written) run(command string, args ...string) []byte {
	w.t.Helper()
	var out, messages bytes.Buffer
	code := execute(w.t.Context(), append([]string{command, w.path}, args...), &out, &messages)
	if code != 0 || strings.Contains(messages.String(), "m.epi:") {
		w.t.Fatalf("%s %v exits with %d:\n%s%s", command, args, code, &out, &messages)
	}
	return out.Bytes()
}

func decode[T any](w written, command string, args ...string) (result T) {
	w.t.Helper()
	if err := json.Unmarshal(w.run(command, append(args, "--json")...), &result); err != nil {
		w.t.Fatal(err)
	}
	return result
}

func (w written) expect(what string, got, want, tolerance float64) {
	w.t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		w.t.Errorf("%s is %v, want %v", what, got, want)
	}
}

type analysisJSON struct {
	R0 *struct {
		Infected []string
		Value    float64
		Invasion bool
	}
	AtValues struct {
		Complete   bool
		Equilibria []stateJSON
	} `json:"at_values"`
	Fate struct {
		Kind  string
		State map[string]float64
	}
	Withheld []string
}

type stateJSON struct {
	Point     map[string]float64
	Free      []string
	Stability string
}

// printedR0 finds the number that the JSON gives too: that at the start where there are two.
var printedR0 = regexp.MustCompile(
	`(?s)Reproduction number(?:.*?\n  Re = .*?[=≈]\s+([\d.]+)\s|.*?\n  R0 = .*?[=≈]\s+([\d.]+)\s)`)

// analyze checks R0 and the audit, in the JSON and in the text.
func (w written) analyze() analysisJSON {
	w.t.Helper()
	a := decode[analysisJSON](w, "analyze", "--budget", composedBudget)
	text := string(w.run("analyze", "--budget", composedBudget))
	if a.R0 == nil || a.R0.Invasion || len(a.Withheld) > 0 {
		w.t.Fatalf("no R0, or something withheld:\n%s", text)
	}
	w.expect("R0", a.R0.Value, w.model.R0, 1e-6)
	var infected []string
	for _, name := range w.model.Infected {
		infected = append(infected, w.model.Name(w.style, name))
	}
	if !slices.Equal(slices.Sorted(slices.Values(infected)), slices.Sorted(slices.Values(a.R0.Infected))) {
		w.t.Errorf("the infected are %v, want %v", a.R0.Infected, infected)
	}
	found := printedR0.FindStringSubmatch(text)
	if found == nil {
		w.t.Fatalf("the text has no R0:\n%s", text)
	}
	printed, _ := strconv.ParseFloat(found[1]+found[2], 64)
	w.expect("the printed R0", printed, w.model.R0, 1e-3)
	if !w.model.Closed && w.model.R0 > 1 && strings.Contains(text, "dies out") {
		w.t.Errorf("the infection is said to die out:\n%s", text)
	}
	return a
}

func TestComposedModelsHaveTheirR0(t *testing.T) {
	forComposed(t, 1, func(t *testing.T, m *compose.Model, rng *rand.Rand) {
		write(t, m, compose.Style{Equations: rng.IntN(2) == 0, Gathered: rng.IntN(2) == 0}).analyze()
	})
}

func TestRestatedModelsMeanTheSame(t *testing.T) {
	forComposed(t, 2, func(t *testing.T, m *compose.Model, rng *rand.Rand) {
		plain, restated := write(t, m, compose.Style{}), write(t, m, compose.DrawStyle(rng))
		restated.compare(restated.analyze(), plain.analyze())
		restated.check()
		restated.sweep()
		restated.fit()
		if !m.Closed {
			restated.bifurcate()
		}
	})
}

// isAt reports whether a point in this style is one in the plain style.
func (w written) isAt(point, plain map[string]float64) bool {
	const individuals = 0.01
	return !slices.ContainsFunc(w.model.Compartments, func(name string) bool {
		return math.Abs(point[w.model.Name(w.style, name)]*w.style.Unit()-plain[name]) > individuals+1e-5*plain[name]
	})
}

// compare checks that the states and the fate are those of the plain model.
func (w written) compare(got, plain analysisJSON) {
	w.t.Helper()
	if got.Fate.Kind == "equilibrium" && plain.Fate.Kind == "equilibrium" && !w.isAt(got.Fate.State, plain.Fate.State) {
		w.t.Errorf("the fate is %v, want %v", got.Fate, plain.Fate)
	}
	states, want := got.AtValues.Equilibria, plain.AtValues.Equilibria
	if got.AtValues.Complete && plain.AtValues.Complete && len(states) != len(want) {
		w.t.Errorf("the states are %v, want %v", states, want)
	}
	for _, state := range want {
		k := slices.IndexFunc(states, func(s stateJSON) bool { return w.isAt(s.Point, state.Point) })
		switch {
		case len(state.Free) > 0:
		case k < 0 && got.AtValues.Complete:
			w.t.Errorf("%v is not among %v", state, states)
		case k >= 0 && state.Stability != "" && states[k].Stability != "" && states[k].Stability != state.Stability:
			w.t.Errorf("%v should be %s", states[k], state.Stability)
		}
	}
}

func (w written) check() {
	w.t.Helper()
	claim := fmt.Sprintf("with values: %.9f < R0 < %.9f", 0.9999*w.model.R0, 1.0001*w.model.R0)
	var out bytes.Buffer
	code := execute(w.t.Context(), []string{"check", w.path, "-e", claim}, &out, &out)
	if code != 0 && !strings.Contains(out.String(), "the disease-free state has no formula") {
		w.t.Errorf("check exits with %d:\n%s", code, &out)
	}
}

// transmission returns the name of that parameter, and a multiple of one of its values, as written.
func (w written) transmission(value float64) (string, float64) {
	return w.model.Name(w.style, w.model.Transmission), w.model.Scaled(w.style, w.model.Transmission, value)
}

func (w written) sweep() {
	w.t.Helper()
	name, critical := w.transmission(w.model.Critical())
	axis := fmt.Sprintf("%s=%g,%g", name, critical, 4*critical)
	rows := strings.Fields(string(w.run("sweep", "--vary", axis, "--show", "R0")))
	for k, want := range []float64{1, math.Pow(4, 1/w.model.Power)} {
		_, cell, _ := strings.Cut(rows[k+1], ",")
		got, _ := strconv.ParseFloat(cell, 64)
		w.expect("R0 in a sweep", got, want, 1e-6)
	}
}

// fit gives the model its own solution as data.
func (w written) fit() {
	w.t.Helper()
	data := filepath.Join(filepath.Dir(w.path), "data.csv")
	w.run("simulate", "--until", "20", "--every", "2", "--show", w.model.Name(w.style, "I"), "-o", data)
	name, _ := w.transmission(0)
	fitted := decode[struct{ R0 struct{ Value float64 } }](w, "fit", data, "--estimate", name, "--starts", "1")
	w.expect("the fitted R0", fitted.R0.Value, w.model.R0, 1e-3)
}

func (w written) bifurcate() {
	w.t.Helper()
	type point struct {
		Kind  string
		Value float64
	}
	name, critical := w.transmission(w.model.Critical())
	axis := fmt.Sprintf("%s=%.3g:%.3g", name, critical/2, critical*2)
	points := decode[struct{ Points []point }](w, "bifurcate", "--vary", axis, "--budget", composedBudget).Points
	isThreshold := func(p point) bool { return p.Kind == "transcritical" && math.Abs(p.Value/critical-1) < 1e-4 }
	if !slices.ContainsFunc(points, isThreshold) {
		w.t.Errorf("no branches cross at %s = %v: %v", name, critical, points)
	}
}
