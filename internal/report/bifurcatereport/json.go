package bifurcatereport

// The types here are the JSON that users' programs read, so their keys do not change with the results' fields.
// A list that is empty is written as [], and a word or number that is missing as null.

import (
	"encoding/json"
	"io"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/report/jsonout"
)

// schema is the version of both formats.
const schema = 1

type diagramJSON struct {
	Schema   int          `json:"schema"`
	Vary     []axisJSON   `json:"vary"`
	Complete bool         `json:"complete"`
	Points   []pointJSON  `json:"points"`
	Branches []branchJSON `json:"branches"`
}

type axisJSON struct {
	Name string  `json:"name"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

type pointJSON struct {
	Kind      bifurcate.Kind          `json:"kind"`
	Value     float64                 `json:"value"`
	Exact     *string                 `json:"exact"`
	State     jsonout.Object[float64] `json:"state"`
	Direction *string                 `json:"direction"`
	Period    *float64                `json:"period"`
	Branches  []int                   `json:"branches,omitzero"` // left out in a map, which lists no branches
}

type branchJSON struct {
	Name     string        `json:"name"`
	Kind     string        `json:"kind"`
	Present  []string      `json:"present"`
	Free     []string      `json:"free"`
	Closed   bool          `json:"closed"`
	Segments []segmentJSON `json:"segments"`
}

type segmentJSON struct {
	Stability *string                   `json:"stability"`
	Growing   int                       `json:"growing"`
	From      float64                   `json:"from"`
	To        float64                   `json:"to"`
	Values    []float64                 `json:"values"` // without an end at which the state is unbounded
	States    jsonout.Object[[]float64] `json:"states"`
}

// WriteJSON writes the diagram as one object.
func WriteJSON(w io.Writer, d *bifurcate.Diagram) error {
	out := diagramJSON{
		Schema:   schema,
		Vary:     []axisJSON{axisOf(d.Axis)},
		Complete: isComplete(d),
		Points:   []pointJSON{},
		Branches: []branchJSON{},
	}
	for _, p := range d.Points {
		point := pointOf(d.Model, p)
		point.Branches = append([]int{}, p.Branches...)
		out.Points = append(out.Points, point)
	}
	for k, b := range d.Branches {
		branch := branchJSON{
			Name:    branchName(k),
			Kind:    title(d.Subject, b.Present),
			Present: names(d.Model, b.Present),
			Free:    names(d.Model, b.Free),
			Closed:  b.Closed,
		}
		for _, s := range b.Segments {
			branch.Segments = append(branch.Segments, segmentOf(d.Model, s))
		}
		out.Branches = append(out.Branches, branch)
	}
	return json.NewEncoder(w).Encode(out)
}

func axisOf(a bifurcate.Axis) axisJSON {
	lo, hi := a.Ends()
	return axisJSON{Name: a.Name(), From: lo, To: hi}
}

func pointOf(m *ast.Model, p bifurcate.Point) pointJSON {
	point := pointJSON{
		Kind:      p.Kind,
		Value:     p.Value,
		State:     jsonout.Zip(m.CompartmentNames(), p.State),
		Direction: jsonout.NonZero(string(p.Direction)),
		Period:    jsonout.NonZero(p.Period),
	}
	if p.Exact != nil {
		point.Exact = jsonout.NonZero(p.Exact.RatString())
	}
	return point
}

func segmentOf(m *ast.Model, s bifurcate.Segment) segmentJSON {
	var values []float64
	states := make([][]float64, len(m.Compartments))
	for i := range states {
		values, states[i] = finitePart(s, i)
	}
	return segmentJSON{
		Stability: jsonout.NonZero(string(s.Stability)),
		Growing:   s.Growing,
		From:      s.Values[0],
		To:        s.Values[len(s.Values)-1],
		Values:    values,
		States:    jsonout.Zip(m.CompartmentNames(), states),
	}
}

type planeJSON struct {
	Schema       int          `json:"schema"`
	Vary         []axisJSON   `json:"vary"`
	RowsComplete bool         `json:"rows_complete"`
	Regimes      []regimeJSON `json:"regimes"`
	Rows         []rowJSON    `json:"rows"`
}

type regimeJSON struct {
	Name    string     `json:"name"`
	Stable  [][]string `json:"stable"`
	Decided bool       `json:"decided"`
}

type rowJSON struct {
	Value  float64     `json:"value"`
	Spans  []spanJSON  `json:"spans"`
	Points []pointJSON `json:"points"`
}

type spanJSON struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Regime int     `json:"regime"`
}

// WritePlaneJSON writes the map as one object.
func WritePlaneJSON(w io.Writer, p *bifurcate.Plane) error {
	out := planeJSON{Schema: schema, Vary: []axisJSON{axisOf(p.X), axisOf(p.Y)}, RowsComplete: p.Gap == nil}
	for _, r := range p.Regimes {
		regime := regimeJSON{Name: regimeWords(p, r), Stable: [][]string{}, Decided: r.Known}
		for _, present := range r.Stable {
			regime.Stable = append(regime.Stable, names(p.Model, present))
		}
		out.Regimes = append(out.Regimes, regime)
	}
	for _, r := range p.Rows {
		row := rowJSON{Value: r.Value, Points: []pointJSON{}}
		for _, s := range r.Spans {
			row.Spans = append(row.Spans, spanJSON(s))
		}
		for _, point := range r.Points {
			row.Points = append(row.Points, pointOf(p.Model, point))
		}
		out.Rows = append(out.Rows, row)
	}
	return json.NewEncoder(w).Encode(out)
}
