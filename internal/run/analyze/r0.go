package analyze

// Package reproduction finds R0 in the symbols of the exact system. This file writes it for a reader, together
// with the choices that were made on the way, and the numbers that other choices would give.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/report/findings"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
)

func (a *analyst) findR0() {
	n, err := reproduction.Find(a.system)
	a.result.NoR0 = err
	if err != nil {
		return
	}
	st := n.Reading.Structure
	r := &findings.R0{
		Infected: st.Infected,
		Invader:  st.Invader,
		Doubtful: st.Doubtful,
		Formula:  n.Formula,
		Free:     n.Free(),
		HasHosts: len(st.Susceptible) > 0 || len(st.Breeding()) > 0,
		Present:  slices.DeleteFunc(st.All(), func(i int) bool { return n.Reading.State[i] == 0 }),
	}
	if n.F != nil {
		r.F, r.V = a.showMatrix(n.F), a.showMatrix(n.V)
	}
	for _, strain := range n.Strains {
		r.Strains = append(r.Strains, a.showStrain(n, strain))
	}
	if len(r.Strains) == 1 {
		r.Formula = r.Strains[0].Formula
	}
	r.Value = optional(n.Value())
	r.Choices = a.choices(n)
	a.result.R0, a.number = r, n
	a.aside(a.findOtherReadings)
}

// dropR0 goes on without a reproduction number.
func (a *analyst) dropR0(why error) {
	a.result.R0, a.number = nil, nil
	a.result.NoR0 = why
}

func (a *analyst) showMatrix(m matrix.Matrix) [][]*ast.Expr {
	shown := make([][]*ast.Expr, len(m))
	for i, row := range m {
		for _, x := range row {
			shown[i] = append(shown[i], a.system.Field.Show(x))
		}
	}
	return shown
}

func (a *analyst) showStrain(n *reproduction.Number, strain reproduction.Strain) findings.Strain {
	f := a.system.Field
	shown := findings.Strain{Name: strain.Name, Compartments: strain.Compartments}
	shown.Value = optional(n.StrainValue(strain))
	if strain.Closed {
		f.Show(field.Of(strain.Symbol)) // so that its name enters the glossary
		shown.Formula = f.Publish(f.Symbol(strain.Symbol).Expr)
	}
	return shown
}

func (a *analyst) choices(n *reproduction.Number) findings.Choices {
	reading, st := n.Reading, n.Reading.Structure
	c := findings.Choices{Basis: reading.Basis, Counted: reading.Counted, Restated: n.Restated}
	c.GrowthInV = reading.Counted < structure.Growth && st.HasGain(structure.Growth)
	if len(a.result.Missing) == 0 || n.Valued {
		// Without values the reading is taken at made-up ones, of which these would say nothing.
		c.Unstable, c.Extinct = reading.Unstable, reading.Extinct
	}
	if n.Valued && c.Basis == reproduction.InProportions {
		c.Dilution = &exact.Number{Float: reading.Dilution}
	}
	if n.Restated {
		c.Zeros = a.structure.Zeros()
	}
	for _, i := range n.Implicit {
		name := a.system.Field.Show(n.At[a.system.States[i]]).Name()
		c.Implicit = append(c.Implicit, findings.Implicit{Compartment: i, Name: name})
	}
	fillsAnyway := func(i int) bool { return reading.State[i] > 0 && !a.isWithinTotal(i) }
	for _, p := range st.Populations() {
		c.Unstarted = append(c.Unstarted, slices.DeleteFunc(st.Unstarted(p.Members), fillsAnyway)...)
	}
	return c
}

// isWithinTotal reports whether compartment i can hold no more than the initial values give it.
func (a *analyst) isWithinTotal(i int) bool {
	holdsIt := func(c structure.Conserved) bool { return slices.Contains(c.Members(), i) }
	return slices.ContainsFunc(a.structure.Conserved, holdsIt)
}

// sameNumber is the relative difference below which the number at the start is R0 itself, but for rounding.
const sameNumber = 1e-9

// findOtherReadings adds the numbers at other states and by other conventions, and the threshold of herd immunity.
func (a *analyst) findOtherReadings() {
	r, n := a.result.R0, a.number
	r.BirthsInV = optional(n.WithBirthsInV())
	if n.Valued && len(r.Free) > 0 {
		start := n.AtStart()
		if start != nil && math.Abs(start.Value-n.Reading.Value) > sameNumber*n.Reading.Value {
			r.AtStart = &exact.Number{Float: start.Value}
		}
	}
	whole := n.WhollySusceptible()
	switch {
	case whole != nil:
		r.Susceptible = a.showSusceptible(whole)
		if r.Susceptible != nil {
			r.Herd = a.herdThreshold(n.HerdPower(whole.Reading), r.Susceptible.Strains)
		}
	case len(r.Free) == 0:
		r.Herd = a.herdThreshold(n.HerdPower(n.Reading), r.Strains)
	}
}

// showSusceptible writes the number of a wholly susceptible population. It returns nil if a strain has
// neither a formula nor a value.
func (a *analyst) showSusceptible(whole *reproduction.Susceptible) *findings.Susceptible {
	n, out := a.number, &findings.Susceptible{}
	for _, c := range a.model.Compartments {
		if size := whole.Members[c.Name]; size != nil && !size.IsInt(0) && size.Name() != c.Name {
			out.Sizes = append(out.Sizes, ast.Definition{Name: c.Name, Expr: size})
		}
	}
	for _, strain := range n.Strains {
		shown := findings.Strain{Compartments: strain.Compartments}
		shown.Name, shown.Formula = whole.Formula(n, strain)
		if shown.Formula != nil && len(n.Implicit) == 0 {
			shown.Value = a.value(shown.Formula)
		}
		if shown.Value == nil && whole.Valued {
			shown.Value = &exact.Number{Float: whole.Reading.Strain(strain.Compartments)}
		}
		if shown.Formula == nil && shown.Value == nil {
			return nil
		}
		out.Strains = append(out.Strains, shown)
	}
	out.Value = largestValue(out.Strains)
	return out
}

// largestValue returns nil if a strain has no value.
func largestValue(strains []findings.Strain) (largest *exact.Number) {
	for _, strain := range strains {
		if strain.Value == nil {
			return nil
		}
		if largest == nil || strain.Value.Float > largest.Float {
			largest = strain.Value
		}
	}
	return largest
}

// herdThreshold returns 1 - 1/R0^power for the first strain. It is nil if the power is 0, which says that
// there is no such formula, or if R0 is below 1 already.
func (a *analyst) herdThreshold(power int, strains []findings.Strain) *threshold.Quantity {
	if power == 0 {
		return nil
	}
	r0 := strains[0].Value
	if r0 != nil && r0.Float <= 1 {
		return nil
	}
	share := func(r0 *ast.Expr) *ast.Expr {
		return ast.Sub(ast.Int(1), ast.Div(ast.Int(1), ast.Pow(r0, ast.Int(int64(power)))))
	}
	herd := &threshold.Quantity{Formula: share(ast.Name(strains[0].Name))}
	switch {
	case r0 != nil && r0.Exact != nil:
		herd.Value = a.value(share(r0.Exact))
	case r0 != nil:
		herd.Value = &exact.Number{Float: 1 - math.Pow(r0.Float, -float64(power))}
	}
	return herd
}
