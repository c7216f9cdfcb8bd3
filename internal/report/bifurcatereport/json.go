package bifurcatereport

import (
	"encoding/json"
	"io"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/report/jsonout"
)

type axisJSON struct {
	Name string  `json:"name"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

func axisOf(a bifurcate.Axis) axisJSON {
	lo, hi := a.Ends()
	return axisJSON{a.Name(), lo, hi}
}

type segmentJSON struct {
	Stability *string                   `json:"stability"`
	Growing   int                       `json:"growing"`
	From      float64                   `json:"from"`
	To        float64                   `json:"to"`
	Values    []float64                 `json:"values"`
	States    jsonout.Object[[]float64] `json:"states"`
}

type branchJSON struct {
	Name     string        `json:"name"`
	Kind     string        `json:"kind"`
	Present  []string      `json:"present"`
	Free     []string      `json:"free"`
	Closed   bool          `json:"closed"`
	Segments []segmentJSON `json:"segments"`
}

type pointJSON struct {
	Kind      bifurcate.Kind          `json:"kind"`
	Value     float64                 `json:"value"`
	Exact     *string                 `json:"exact"`
	State     jsonout.Object[float64] `json:"state"`
	Direction *string                 `json:"direction"`
	Period    *float64                `json:"period"`
	Branches  []int                   `json:"branches,omitzero"`
}

func pointOf(m *ast.Model, p bifurcate.Point) pointJSON {
	point := pointJSON{Kind: p.Kind, Value: p.Value, State: jsonout.Zip(m.CompartmentNames(), p.State), Direction: jsonout.NonZero(string(p.Direction)), Period: jsonout.NonZero(p.Period)}
	if p.Exact != nil {
		point.Exact = jsonout.NonZero(p.Exact.RatString())
	}
	return point
}

// curves returns the values of a segment at which the state is finite, and each compartment at those.
func curves(m *ast.Model, s bifurcate.Segment) (values []float64, states [][]float64) {
	values, states = []float64{}, make([][]float64, len(m.Compartments))
	for i := range states {
		states[i] = []float64{}
	}
	for k, state := range s.States {
		if state != nil {
			values = append(values, s.Values[k])
		}
		for i, x := range state {
			states[i] = append(states[i], x)
		}
	}
	return values, states
}

// WriteJSON writes the diagram as one object.
func WriteJSON(w io.Writer, d *bifurcate.Diagram) error {
	branches, points := []branchJSON{}, []pointJSON{}
	for k, b := range d.Branches {
		branch := branchJSON{
			Name: branchName(k), Kind: title(d.Model, d.Infected, b.Present),
			Present: names(d.Model, b.Present), Free: names(d.Model, b.Free), Closed: b.Closed,
		}
		for _, s := range b.Segments {
			values, states := curves(d.Model, s)
			branch.Segments = append(branch.Segments, segmentJSON{
				jsonout.NonZero(string(s.Stability)), s.Growing, s.Values[0], s.Values[len(s.Values)-1], values, jsonout.Zip(d.Model.CompartmentNames(), states),
			})
		}
		branches = append(branches, branch)
	}
	for _, p := range d.Points {
		point := pointOf(d.Model, p)
		point.Branches = append([]int{}, p.Branches...)
		points = append(points, point)
	}
	return json.NewEncoder(w).Encode(struct {
		Schema   int          `json:"schema"`
		Vary     []axisJSON   `json:"vary"`
		Complete bool         `json:"complete"`
		Points   []pointJSON  `json:"points"`
		Branches []branchJSON `json:"branches"`
	}{1, []axisJSON{axisOf(d.Axis)}, d.BranchGap == nil && d.PointGap == nil, points, branches})
}

// WritePlaneJSON writes the map as one object.
func WritePlaneJSON(w io.Writer, p *bifurcate.Plane) error {
	type regimeJSON struct {
		Name    string     `json:"name"`
		Stable  [][]string `json:"stable"`
		Decided bool       `json:"decided"`
	}
	type spanJSON struct {
		From   float64 `json:"from"`
		To     float64 `json:"to"`
		Regime int     `json:"regime"`
	}
	type rowJSON struct {
		Value  float64     `json:"value"`
		Spans  []spanJSON  `json:"spans"`
		Points []pointJSON `json:"points"`
	}
	var regimes []regimeJSON
	for _, r := range p.Regimes {
		regime := regimeJSON{regimeWords(p, r), [][]string{}, r.Known}
		for _, present := range r.Stable {
			regime.Stable = append(regime.Stable, names(p.Model, present))
		}
		regimes = append(regimes, regime)
	}
	var rows []rowJSON
	for _, r := range p.Rows {
		row := rowJSON{Value: r.Value, Points: []pointJSON{}}
		for _, s := range r.Spans {
			row.Spans = append(row.Spans, spanJSON(s))
		}
		for _, point := range r.Points {
			row.Points = append(row.Points, pointOf(p.Model, point))
		}
		rows = append(rows, row)
	}
	return json.NewEncoder(w).Encode(struct {
		Schema       int          `json:"schema"`
		Vary         []axisJSON   `json:"vary"`
		RowsComplete bool         `json:"rows_complete"`
		Regimes      []regimeJSON `json:"regimes"`
		Rows         []rowJSON    `json:"rows"`
	}{1, []axisJSON{axisOf(p.X), axisOf(p.Y)}, p.Gap == nil, regimes, rows})
}
