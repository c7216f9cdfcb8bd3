package analysisreport

import (
	"epic/ast"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

// delaysJSON has the keys that docs/delays.md describes.
type delaysJSON struct {
	Root      string        `json:"root"`
	Equations []*string     `json:"characteristic"`
	Conserved []balanceJSON `json:"conserved"`
	Members   *atValuesJSON `json:"members"`
	Families  []partJSON    `json:"families"`
	Onsets    []onsetJSON   `json:"onsets"`
}

type balanceJSON struct {
	AtRest string   `json:"at_rest"`
	Value  *float64 `json:"value"`
}

type partJSON struct {
	Equilibrium int     `json:"equilibrium"`
	From        float64 `json:"from"`
	To          float64 `json:"to"`
	Attracts    bool    `json:"attracts"`
}

type onsetJSON struct {
	Delay  string  `json:"delay"`
	Value  float64 `json:"value"`
	Period float64 `json:"period"`
	Starts bool    `json:"starts"`
}

func delaysOf(names []string, a *findings.Analysis) *delaysJSON {
	d := a.Delays
	if d == nil {
		return nil
	}
	// The lists start out empty and not nil, so that they are written as [].
	out := &delaysJSON{
		Root: d.Root, Equations: []*string{}, Conserved: []balanceJSON{}, Families: []partJSON{}, Onsets: []onsetJSON{},
	}
	for _, factors := range d.Equations {
		out.Equations = append(out.Equations, optionalText(product(factors)))
	}
	for _, b := range d.Balances {
		out.Conserved = append(out.Conserved, balanceJSON{AtRest: b.AtRest().String(), Value: optionalNumber(b.Total)})
	}
	if d.Members != nil {
		out.Members = atValuesOf(names, d.Members, a.Counters)
	}
	for _, family := range d.Families {
		for _, part := range family.Parts {
			out.Families = append(out.Families, partJSON{
				Equilibrium: family.State, From: part.From, To: part.To, Attracts: part.Attracts,
			})
		}
	}
	for _, onset := range d.Onsets {
		for _, p := range onset.Points {
			out.Onsets = append(out.Onsets, onsetJSON{
				Delay: onset.Axis.Name(), Value: p.Value, Period: p.Period, Starts: p.Below == matrix.Stable,
			})
		}
	}
	return out
}

// product multiplies factors, or returns nil if there are none.
func product(factors []*ast.Expr) *ast.Expr {
	if len(factors) == 0 {
		return nil
	}
	all := factors[0]
	for _, factor := range factors[1:] {
		all = ast.Mul(all, factor)
	}
	return all
}
