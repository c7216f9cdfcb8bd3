package analysisreport

// This file writes an analysis as JSON, in full. A formula is a string in the model language, and what is unknown is
// null. An empty list is [], so lists start out empty and not nil. A struct that is embedded in another only groups
// some of its keys.

import (
	"io"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/report/findings"
	"epic/internal/report/jsonout"
)

type analysisJSON struct {
	Schema       int                      `json:"schema"`
	Compartments []string                 `json:"compartments"`
	Parameters   jsonout.Object[*float64] `json:"parameters"`
	Where        jsonout.Object[string]   `json:"where"`
	Jacobian     [][]string               `json:"jacobian"`
	Conserved    []conservedJSON          `json:"conserved"`
	Counters     []string                 `json:"counters"`
	R0           *r0JSON                  `json:"r0"`
	General      generalJSON              `json:"general"`
	AtValues     *atValuesJSON            `json:"at_values"`
	Fate         *fateJSON                `json:"fate"`
	Withheld     []string                 `json:"withheld"`
	Delays       *delaysJSON              `json:"delays,omitempty"`
	closedFormsJSON
}

type conservedJSON struct {
	Name string `json:"name"`
	Sum  string `json:"sum"`
}

type r0JSON struct {
	Infected    []string      `json:"infected"`
	Formula     *string       `json:"formula"`
	Value       *float64      `json:"value"`
	F           [][]string    `json:"f"`
	V           [][]string    `json:"v"`
	Invasion    bool          `json:"invasion"`
	TakenAt     string        `json:"taken_at"`
	Susceptible *quantityJSON `json:"wholly_susceptible"`
	Herd        *quantityJSON `json:"herd_immunity"`
	thresholdsJSON
}

type generalJSON struct {
	Complete   bool              `json:"complete"`
	Equilibria []equilibriumJSON `json:"equilibria"`
}

type equilibriumJSON struct {
	Point      jsonout.Object[string] `json:"point"`
	Free       []string               `json:"free"`
	Root       *rootJSON              `json:"root"`
	FeasibleIf string                 `json:"feasible_if"`
	StableIf   *string                `json:"stable_if"`
	AttractsIf *string                `json:"attracts_if,omitempty"`
}

type rootJSON struct {
	Name         string   `json:"name"`
	Coefficients []string `json:"coefficients"`
}

type atValuesJSON struct {
	Complete   bool        `json:"complete"`
	Equilibria []stateJSON `json:"equilibria"`
}

type stateJSON struct {
	Point       jsonout.Object[*float64] `json:"point"`
	Exact       jsonout.Object[*string]  `json:"exact"`
	Free        []string                 `json:"free"`
	Feasible    bool                     `json:"feasible"`
	Eigenvalues [][2]*float64            `json:"eigenvalues"`
	Stability   *string                  `json:"stability"`
	Kind        *string                  `json:"kind"`
	oscillationJSON
}

// WriteJSON writes the analysis in the form that docs/analysis.md describes.
func WriteJSON(w io.Writer, a *findings.Analysis) error {
	names := a.Model.CompartmentNames()
	out := analysisJSON{
		Schema:          1,
		Compartments:    names,
		Jacobian:        matrixTexts(a.Jacobian),
		Conserved:       []conservedJSON{},
		Counters:        pick(names, a.Counters),
		General:         generalJSON{Complete: a.General.Gap == nil, Equilibria: []equilibriumJSON{}},
		Fate:            fateOf(names, a.Fate),
		Withheld:        append([]string{}, a.Withheld...),
		Delays:          delaysOf(names, a),
		closedFormsJSON: closedFormsOf(names, a.ClosedForms),
	}
	for i, p := range a.Model.Parameters {
		out.Parameters = out.Parameters.With(p.Name, optionalNumber(a.Values[i]))
	}
	for _, d := range a.Where {
		out.Where = out.Where.With(d.Name, d.Expr.String())
	}
	for _, c := range a.Conserved {
		out.Conserved = append(out.Conserved, conservedJSON{Name: c.Name, Sum: c.Sum.String()})
	}
	if a.R0 != nil {
		out.R0 = r0Of(names, a.R0)
		out.R0.thresholdsJSON = thresholdsOf(a.Thresholds, a.Model.Discrete)
	}
	for _, e := range a.General.Equilibria {
		out.General.Equilibria = append(out.General.Equilibria, equilibriumOf(names, e, a.Counters))
	}
	if a.AtValues != nil {
		out.AtValues = atValuesOf(names, a.AtValues, a.AtValues.Counters)
		for k := range out.AtValues.Equilibria {
			out.AtValues.Equilibria[k].oscillationJSON = oscillationOf(a.Thresholds, k)
		}
	}
	return jsonout.Write(w, out)
}

// basisNames are the values of "taken_at".
var basisNames = map[reproduction.Basis]string{
	reproduction.AtEquilibrium: "equilibrium", reproduction.AtStart: "start", reproduction.InProportions: "proportions",
}

func r0Of(names []string, r *findings.R0) *r0JSON {
	out := &r0JSON{
		Infected: pick(names, r.Infected), Formula: optionalText(r.Formula), Value: optionalNumber(r.Value),
		F: matrixTexts(r.F), V: matrixTexts(r.V), Invasion: r.Invader, TakenAt: basisNames[r.Basis],
	}
	r0 := r.Formula
	if whole := r.Susceptible; whole != nil {
		r0 = whole.Formula()
		out.Susceptible = &quantityJSON{Formula: optionalText(r0), Value: optionalNumber(whole.Value)}
	}
	if r.Herd != nil {
		out.Herd = &quantityJSON{Value: optionalNumber(r.Herd.Value)}
		if r0 != nil { // The share is written in the one name of R0, which a program that reads the JSON lacks.
			name := ast.Names(r.Herd.Formula)[0]
			out.Herd.Formula = optionalText(ast.Substitute(r.Herd.Formula, map[string]*ast.Expr{name: r0}))
		}
	}
	return out
}

func equilibriumOf(names []string, e equilibria.Equilibrium, counters []int) equilibriumJSON {
	out := equilibriumJSON{
		Free: pick(names, e.Free), FeasibleIf: e.FeasibleIf.String(), StableIf: optionalText(e.Stability.Condition),
	}
	for i, name := range names {
		if !slices.Contains(counters, i) {
			out.Point = out.Point.With(name, e.Point[i].String())
		}
	}
	if len(e.Free) > 0 {
		// No member of a family is stable, since its neighbours stay where they are.
		out.AttractsIf = out.StableIf
		out.StableIf = new("false")
	}
	if e.Root != nil {
		out.Root = &rootJSON{Name: e.Root.Name, Coefficients: texts(e.Root.Coefficients)}
	}
	return out
}

func atValuesOf(names []string, states *equilibria.AtValues, counters []int) *atValuesJSON {
	out := &atValuesJSON{Complete: states.Gap == nil, Equilibria: []stateJSON{}}
	for _, state := range states.States {
		out.Equilibria = append(out.Equilibria, stateOf(names, state, counters))
	}
	return out
}

func stateOf(names []string, s equilibria.State, counters []int) stateJSON {
	out := stateJSON{
		Point:       keyed(names, s.Point, jsonout.Number),
		Exact:       keyed(names, s.Exact, optionalText),
		Free:        pick(names, s.Free),
		Feasible:    true,
		Eigenvalues: [][2]*float64{},
		Stability:   jsonout.NonZero(string(s.Stability)),
		Kind:        jsonout.NonZero(string(s.Kind)),
	}
	for _, i := range counters {
		out.Point[i].Value, out.Exact[i].Value = nil, nil
	}
	for _, z := range s.Eigenvalues {
		out.Eigenvalues = append(out.Eigenvalues, [2]*float64{jsonout.Number(real(z)), jsonout.Number(imag(z))})
	}
	return out
}

// keyed returns the object that has a converted value under each name.
func keyed[T, U any](names []string, values []T, convert func(T) U) (o jsonout.Object[U]) {
	for i, name := range names {
		o = o.With(name, convert(values[i]))
	}
	return o
}

func texts(exprs []*ast.Expr) (all []string) {
	for _, e := range exprs {
		all = append(all, e.String())
	}
	return all
}

func matrixTexts(matrix [][]*ast.Expr) [][]string {
	rows := make([][]string, len(matrix))
	for i, row := range matrix {
		rows[i] = texts(row)
	}
	return rows
}

func optionalText(e *ast.Expr) *string {
	if e == nil {
		return nil
	}
	return new(e.String())
}

func optionalNumber(n *exact.Number) *float64 {
	if n == nil {
		return nil
	}
	return jsonout.Number(n.Float)
}

type fateJSON struct {
	Kind        findings.FateKind        `json:"kind"`
	State       jsonout.Object[*float64] `json:"state"`
	Period      *float64                 `json:"period"`
	Multipliers [][2]float64             `json:"multipliers"`
}

func fateOf(names []string, f *findings.Fate) *fateJSON {
	if f == nil {
		return nil
	}
	out := &fateJSON{Kind: f.Kind, Multipliers: [][2]float64{}}
	if f.Kind == findings.AtRest {
		out.State = keyed(names, f.Rest, jsonout.Number)
	}
	return out
}
