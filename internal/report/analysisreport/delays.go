package analysisreport

// This file words what is special to a model with delays. An equilibrium then has a characteristic equation with
// infinitely many roots in place of eigenvalues, a sum may be conserved only together with what is in transit, and a
// longer delay can set off oscillations.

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
	if r.analysis.Delays == nil {
		return nil
	}
	var lines []document.Line
	for _, factor := range r.analysis.Delays.Equations[k] {
		line := document.Math(ast.New(ast.OpEq, factor, ast.Int(0)))
		if len(factor.String()) > maxFormula {
			line = document.Text("a long equation (see --json)")
		}
		lines = append(lines, line)
	}
	return lines
}

func (r reporter) delays() document.Section {
	d := r.analysis.Delays
	if d == nil {
		return document.Section{}
	}
	blocks := []document.Block{paragraph(
		"An equilibrium is stable if every root of its characteristic equation has a negative real part, but for " +
			"the zeros of conserved sums and families. There are infinitely many; those shown are the rightmost.")}
	for _, family := range d.Families {
		blocks = append(blocks, r.familyStability(family))
	}
	for _, b := range d.Balances {
		blocks = append(blocks, balance(b))
	}
	if d.Members != nil {
		blocks = append(blocks, r.members(*d.Members)...)
	}
	for _, o := range d.Onsets {
		blocks = append(blocks, onset(o))
	}
	return document.Section{Heading: document.Text("Delays"), Blocks: blocks}
}

// familyStability says which parts of a line of equilibria attract.
func (r reporter) familyStability(family findings.Family) document.Block {
	a := r.analysis
	free := r.names[a.AtValues.States[family.State].Free[0]]
	var parts []string
	for _, part := range family.Parts {
		word := "unstable"
		if part.Attracts {
			word = "attracting"
		}
		parts = append(parts, fmt.Sprintf("%s for %s < %s < %s", word, rounded(part.From), free, rounded(part.To)))
	}
	return paragraph("As far as it was sampled, the family %s is %s.", a.StateName(family.State), series(parts))
}

// balance states a sum that is conserved together with what is in transit.
func balance(b findings.Balance) document.Block {
	line := document.Math(b.Sum)
	for _, transit := range b.Transit {
		line = line.Text(" plus the integral of ").Math(transit.Flow).Text(" over the last ").Math(transit.Lag)
	}
	line = line.Text(" is conserved. For the initial history that is ").Math(b.AtRest())
	return document.Paragraph(withValue(line, b.Total).Text("."))
}

// members lists the equilibria at which the balances have their initial values.
func (r reporter) members(members equilibria.AtValues) []document.Block {
	switch {
	case len(members.States) == 0 && members.Gap == nil:
		return []document.Block{paragraph("No feasible equilibrium has that value.")}
	case len(members.States) == 0:
		return []document.Block{paragraph("No feasible equilibrium with that value was found.")}
	}
	var rows document.Rows
	for _, state := range members.States {
		rows = append(rows, document.Row{Label: r.stateLabel(state), Lines: r.state(state, true)})
	}
	if members.Gap != nil {
		return []document.Block{paragraph("Equilibria with that value, of which there may be others:"), rows}
	}
	return []document.Block{paragraph("So the model can come to rest only at:"), rows}
}

// onset says at which lengths of a delay an equilibrium loses or regains its stability through oscillation.
func onset(o findings.Onset) document.Block {
	lo, hi := o.Axis.Ends()
	line := document.Text("As ").Math(o.Axis.Quantity).Text(" rises from %s to %s, ", rounded(lo), rounded(hi))
	if len(o.Points) == 0 {
		line = line.Text("no equilibrium was seen to lose or regain its stability through oscillation.")
		return document.Paragraph(line)
	}
	var changes []document.Line
	for _, p := range o.Points {
		word := "starts"
		if p.Above == matrix.Stable {
			word = "stops"
		}
		change := document.Text("%s at ", word).Math(o.Axis.Quantity)
		changes = append(changes, change.Text(" ≈ %s (period %s)", rounded(p.Value), rounded(p.Period)))
	}
	line = line.Text("growing oscillation about an equilibrium ").Then(document.Join(changes, ", "))
	return document.Paragraph(line.Text(". No other change was seen."))
}
