package analyze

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

func optional(n exact.Number, ok bool) *exact.Number {
	if !ok {
		return nil
	}
	return &n
}

func (a *analyst) findR0() {
	n, err := reproduction.Find(a.system)
	if a.NoR0 = err; err != nil {
		return
	}
	f, reading := a.system.Field, n.Reading
	r := &findings.R0{Infected: reading.Structure.Infected, Invader: reading.Structure.Invader, Doubtful: reading.Structure.Doubtful, Formula: n.Formula, Free: n.Free()}
	r.HasHosts = len(reading.Structure.Susceptible) > 0 || len(reading.Structure.Breeding()) > 0
	r.Present = slices.DeleteFunc(reading.Structure.All(), func(i int) bool { return reading.State[i] == 0 })
	if n.F != nil {
		r.F, r.V = a.show(n.F), a.show(n.V)
	}
	for _, strain := range n.Strains {
		shown := findings.Strain{Name: strain.Name, Compartments: strain.Compartments, Value: optional(n.StrainValue(strain))}
		if strain.Closed {
			f.Show(field.Of(strain.Symbol))
			shown.Formula = f.Publish(f.Symbol(strain.Symbol).Expr)
		}
		r.Strains = append(r.Strains, shown)
	}
	if len(r.Strains) == 1 {
		r.Formula = r.Strains[0].Formula
	}
	r.Value, r.Choices = optional(n.Value()), a.choices(n)
	a.R0, a.number = r, n
	// These are asides, without which R0 stands.
	_ = a.part(0.5, func() { a.findOtherReadings(n) })
}

func (a *analyst) choices(n *reproduction.Number) findings.Choices {
	f, reading := a.system.Field, n.Reading
	c := findings.Choices{Basis: reading.Basis, Counted: reading.Counted, Restated: n.Restated}
	c.GrowthInV = reading.Counted < structure.Growth && reading.Structure.HasGain(structure.Growth)
	if len(a.Missing) == 0 || n.Valued {
		c.Unstable, c.Extinct = reading.Unstable, reading.Extinct
	}
	if n.Valued && c.Basis == reproduction.InProportions {
		c.Dilution = &exact.Number{Float: reading.Dilution}
	}
	if n.Restated {
		c.Zeros = a.structure.Zeros()
	}
	for _, i := range n.Implicit {
		c.Implicit = append(c.Implicit, findings.Implicit{Compartment: i, Name: f.Show(n.At[a.system.States[i]]).Name()})
	}
	for _, p := range reading.Structure.Populations() {
		empty := slices.DeleteFunc(reading.Structure.Unstarted(p.Members), func(i int) bool { return reading.State[i] > 0 && !a.isWithinTotal(i) })
		c.Unstarted = append(c.Unstarted, empty...)
	}
	return c
}

// isWithinTotal reports whether compartment i can hold no more than the initial values give it.
func (a *analyst) isWithinTotal(i int) bool {
	return slices.ContainsFunc(a.structure.Conserved, func(c structure.Conserved) bool { return slices.Contains(c.Members(), i) })
}

func (a *analyst) show(m matrix.Matrix) [][]*ast.Expr {
	shown := make([][]*ast.Expr, len(m))
	for i, row := range m {
		for _, x := range row {
			shown[i] = append(shown[i], a.system.Field.Show(x))
		}
	}
	return shown
}

// sameState is the relative difference below which the number at the start is that of the state reached.
const sameState = 1e-9

// findOtherReadings adds the numbers at other states and by other conventions.
func (a *analyst) findOtherReadings(n *reproduction.Number) {
	r := a.R0
	r.BirthsInV = optional(n.WithBirthsInV())
	if n.Valued && len(r.Free) > 0 {
		if start := n.AtStart(); start != nil && math.Abs(start.Value-n.Reading.Value) > sameState*n.Reading.Value {
			r.AtStart = &exact.Number{Float: start.Value}
		}
	}
	whole := n.WhollySusceptible()
	switch {
	case whole != nil:
		r.Susceptible = a.susceptible(n, whole)
		if r.Susceptible != nil {
			a.findHerd(n.HerdPower(whole.Reading), r.Susceptible.Strains)
		}
	case len(r.Free) == 0:
		a.findHerd(n.HerdPower(n.Reading), r.Strains)
	}
}

// susceptible returns nil if a strain has neither a formula nor a value.
func (a *analyst) susceptible(n *reproduction.Number, whole *reproduction.Susceptible) *findings.Susceptible {
	out := &findings.Susceptible{}
	for _, c := range a.Model.Compartments {
		if size := whole.Members[c.Name]; size != nil && !size.IsInt(0) && size.Name() != c.Name {
			out.Sizes = append(out.Sizes, ast.Definition{Name: c.Name, Expr: size})
		}
	}
	valued := true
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
		valued = valued && shown.Value != nil
		if valued && (out.Value == nil || shown.Value.Float > out.Value.Float) {
			out.Value = shown.Value
		}
		out.Strains = append(out.Strains, shown)
	}
	if !valued {
		out.Value = nil
	}
	return out
}

// findHerd gives the threshold 1 - 1/R0^power, unless the power is 0 or R0 is below 1 already.
func (a *analyst) findHerd(power int, strains []findings.Strain) {
	if power == 0 || strains[0].Value != nil && strains[0].Value.Float <= 1 {
		return
	}
	share := func(r0 *ast.Expr) *ast.Expr {
		return ast.Sub(ast.Int(1), ast.Div(ast.Int(1), ast.Pow(r0, ast.Int(int64(power)))))
	}
	herd := &threshold.Quantity{Formula: share(ast.Name(strains[0].Name))}
	if value := strains[0].Value; value != nil && value.Exact != nil {
		herd.Value = a.value(share(value.Exact))
	} else if value != nil {
		herd.Value = &exact.Number{Float: 1 - math.Pow(value.Float, -float64(power))}
	}
	a.R0.Herd = herd
}
