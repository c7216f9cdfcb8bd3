package analysisreport

import (
	"fmt"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/report/document"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

// characteristic returns the characteristic equation of a general equilibrium, a line for each factor.
func (r reporter) characteristic(k int) []document.Line {
	if r.Delays == nil {
		return nil
	}
	var lines []document.Line
	for _, factor := range r.Delays.Equations[k] {
		line := document.Math(ast.New(ast.OpEq, factor, ast.Int(0)))
		if len(factor.String()) > maxFormula {
			line = document.Text("a long equation (see --json)")
		}
		lines = append(lines, line)
	}
	return lines
}

func (r reporter) delays() document.Section {
	d := r.Delays
	if d == nil {
		return document.Section{}
	}
	s := document.Section{Heading: document.Text("Delays"), Blocks: []document.Block{paragraph(
		"An equilibrium is stable if every root of its characteristic equation has a negative real part, " +
			"but for the zeros of conserved sums and families. There are infinitely many; those shown are the rightmost.")}}
	for _, family := range d.Families {
		name := r.names[r.AtValues.States[family.State].Free[0]]
		var parts []string
		for _, part := range family.Parts {
			word := "unstable"
			if part.Attracts {
				word = "attracting"
			}
			parts = append(parts, fmt.Sprintf("%s for %s < %s < %s", word, rounded(part.From), name, rounded(part.To)))
		}
		s.Blocks = append(s.Blocks, paragraph("As far as it was sampled, the family %s is %s.", r.StateName(family.State), series(parts)))
	}
	for _, b := range d.Balances {
		line := document.Math(b.Sum)
		for _, t := range b.Transit {
			line = line.Text(" plus the integral of ").Math(t.Flow).Text(" over the last ").Math(t.Lag)
		}
		s.Blocks = append(s.Blocks, document.Paragraph(withValue(line.Text(" is conserved. For the initial history that is ").Math(b.AtRest()), b.Total).Text(".")))
	}
	if d.Members != nil {
		s.Blocks = append(s.Blocks, r.members(*d.Members)...)
	}
	for _, onset := range d.Onsets {
		s.Blocks = append(s.Blocks, r.onset(onset))
	}
	return s
}

func (r reporter) members(members equilibria.AtValues) []document.Block {
	switch {
	case len(members.States) == 0 && members.Gap == nil:
		return []document.Block{paragraph("No feasible equilibrium has that value.")}
	case len(members.States) == 0:
		return []document.Block{paragraph("No feasible equilibrium with that value was found.")}
	}
	var rows document.Rows
	for _, state := range members.States {
		rows = append(rows, document.Row{Label: r.label(func(i int) bool { return state.Point[i] == 0 }, len(state.Free)), Lines: r.state(state, true)})
	}
	if members.Gap != nil {
		return []document.Block{paragraph("Equilibria with that value, of which there may be others:"), rows}
	}
	return []document.Block{paragraph("So the model can come to rest only at:"), rows}
}

func (r reporter) onset(o findings.Onset) document.Block {
	lo, hi := o.Axis.Ends()
	line := document.Text("As ").Math(o.Axis.Quantity).Text(" rises from %s to %s, ", rounded(lo), rounded(hi))
	if len(o.Points) == 0 {
		return document.Paragraph(line.Text("no equilibrium was seen to lose or regain its stability through oscillation."))
	}
	var changes []document.Line
	for _, p := range o.Points {
		word := "starts"
		if p.Above == matrix.Stable {
			word = "stops"
		}
		changes = append(changes, document.Text("%s at ", word).Math(o.Axis.Quantity).Text(" ≈ %s (period %s)", rounded(p.Value), rounded(p.Period)))
	}
	line = line.Text("growing oscillation about an equilibrium ").Then(document.Join(changes, ", "))
	return document.Paragraph(line.Text(". No other change was seen."))
}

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
	out := &delaysJSON{Root: d.Root, Equations: []*string{}, Conserved: []balanceJSON{}, Families: []partJSON{}, Onsets: []onsetJSON{}}
	for _, factors := range d.Equations {
		var product *ast.Expr
		for k, factor := range factors {
			if k == 0 {
				product = factor
			} else {
				product = ast.Mul(product, factor)
			}
		}
		out.Equations = append(out.Equations, optionalText(product))
	}
	for _, b := range d.Balances {
		out.Conserved = append(out.Conserved, balanceJSON{b.AtRest().String(), optionalNumber(b.Total)})
	}
	if d.Members != nil {
		out.Members = &atValuesJSON{Complete: d.Members.Gap == nil, Equilibria: []stateJSON{}}
		for _, state := range d.Members.States {
			out.Members.Equilibria = append(out.Members.Equilibria, stateOf(names, state, a.Counters))
		}
	}
	for _, family := range d.Families {
		for _, part := range family.Parts {
			out.Families = append(out.Families, partJSON{family.State, part.From, part.To, part.Attracts})
		}
	}
	for _, onset := range d.Onsets {
		for _, p := range onset.Points {
			out.Onsets = append(out.Onsets, onsetJSON{onset.Axis.Name(), p.Value, p.Period, p.Below == matrix.Stable})
		}
	}
	return out
}
