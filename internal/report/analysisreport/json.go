package analysisreport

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

// WriteJSON writes the analysis in the form that docs/commands.md describes.
func WriteJSON(w io.Writer, a *findings.Analysis) error {
	names := a.Model.CompartmentNames()
	out := analysisJSON{
		Schema: 1, Compartments: names, Jacobian: texts(a.Jacobian), Conserved: []conservedJSON{},
		General: generalJSON{Complete: a.General.Gap == nil, Equilibria: []equilibriumJSON{}},
	}
	for i, p := range a.Model.Parameters {
		out.Parameters = append(out.Parameters, jsonout.Member[*float64]{Key: p.Name, Value: optionalNumber(a.Values[i])})
	}
	for _, d := range a.Where {
		out.Where = append(out.Where, jsonout.Member[string]{Key: d.Name, Value: d.Expr.String()})
	}
	for _, c := range a.Conserved {
		out.Conserved = append(out.Conserved, conservedJSON{c.Name, c.Sum.String()})
	}
	if r := a.R0; r != nil {
		out.R0 = r0Of(names, r)
		out.R0.thresholdsJSON = thresholdsOf(a.Thresholds, a.Model.Discrete)
	}
	for _, e := range a.General.Equilibria {
		out.General.Equilibria = append(out.General.Equilibria, equilibriumOf(names, e, a.Counters))
	}
	if a.AtValues != nil {
		out.AtValues = &atValuesJSON{Complete: a.AtValues.Gap == nil, Equilibria: []stateJSON{}}
		for k, state := range a.AtValues.States {
			out.AtValues.Equilibria = append(out.AtValues.Equilibria, stateOf(names, state, a.AtValues.Counters))
			out.AtValues.Equilibria[k].oscillationJSON = oscillationOf(a.Thresholds, k)
		}
	}
	out.Counters, out.Fate, out.Withheld = pick(names, a.Counters), fateOf(names, a.Fate), append([]string{}, a.Withheld...)
	out.Delays = delaysOf(names, a)
	out.closedFormsJSON = closedFormsOf(names, a.ClosedForms)
	return jsonout.Write(w, out)
}

var bases = map[reproduction.Basis]string{
	reproduction.AtEquilibrium: "equilibrium", reproduction.AtStart: "start", reproduction.InProportions: "proportions",
}

func r0Of(names []string, r *findings.R0) *r0JSON {
	out := &r0JSON{
		Infected: pick(names, r.Infected), Formula: optionalText(r.Formula), Value: optionalNumber(r.Value),
		F: texts(r.F), V: texts(r.V), Invasion: r.Invader, TakenAt: bases[r.Basis],
	}
	r0 := r.Formula
	if whole := r.Susceptible; whole != nil {
		r0 = whole.Formula()
		out.Susceptible = &quantityJSON{optionalText(r0), optionalNumber(whole.Value)}
	}
	if r.Herd != nil {
		out.Herd = &quantityJSON{Value: optionalNumber(r.Herd.Value)}
		if r0 != nil {
			name := ast.Names(r.Herd.Formula)[0]
			out.Herd.Formula = optionalText(ast.Substitute(r.Herd.Formula, map[string]*ast.Expr{name: r0}))
		}
	}
	return out
}

func equilibriumOf(names []string, e equilibria.Equilibrium, counters []int) equilibriumJSON {
	out := equilibriumJSON{
		Point: keyed(names, e.Point, (*ast.Expr).String), Free: pick(names, e.Free),
		FeasibleIf: e.FeasibleIf.String(), StableIf: optionalText(e.Stability.Condition),
	}
	out.Point = slices.DeleteFunc(out.Point, func(m jsonout.Member[string]) bool { return slices.Contains(pick(names, counters), m.Key) })
	if len(e.Free) > 0 {
		// No member of a family is stable, since its neighbours stay where they are.
		out.StableIf, out.AttractsIf = new("false"), out.StableIf
	}
	if e.Root != nil {
		out.Root = &rootJSON{e.Root.Name, texts([][]*ast.Expr{e.Root.Coefficients})[0]}
	}
	return out
}

func stateOf(names []string, s equilibria.State, counters []int) stateJSON {
	out := stateJSON{
		Point: keyed(names, s.Point, jsonout.Number), Exact: keyed(names, s.Exact, optionalText), Free: pick(names, s.Free),
		Feasible: true, Eigenvalues: [][2]*float64{},
	}
	for _, i := range counters {
		out.Point[i].Value, out.Exact[i].Value = nil, nil
	}
	for _, z := range s.Eigenvalues {
		out.Eigenvalues = append(out.Eigenvalues, [2]*float64{jsonout.Number(real(z)), jsonout.Number(imag(z))})
	}
	if s.Stability != "" {
		out.Stability = new(string(s.Stability))
	}
	if s.Kind != "" {
		out.Kind = new(string(s.Kind))
	}
	return out
}

func keyed[T, U any](names []string, values []T, convert func(T) U) jsonout.Object[U] {
	o := make(jsonout.Object[U], len(names))
	for i, name := range names {
		o[i] = jsonout.Member[U]{Key: name, Value: convert(values[i])}
	}
	return o
}

func texts(matrix [][]*ast.Expr) [][]string {
	rows := make([][]string, len(matrix))
	for i, row := range matrix {
		for _, e := range row {
			rows[i] = append(rows[i], e.String())
		}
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
