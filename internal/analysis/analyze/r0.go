package analyze

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/system"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// R0 is the basic reproduction number.
type R0 struct {
	Infected []int
	// DiseaseFree has a formula for each compartment. Free are those that span a family of such
	// states; the numbers are then at their initial values.
	DiseaseFree []*ast.Expr
	Free        []int
	DependsOn   []int         // the free compartments that stand in F or V
	Emptied     []int         // the uninfected that are empty on that family, but not at the start
	F, V        [][]*ast.Expr // nil, like DiseaseFree, if R0 was found only at the values
	Strains     []Strain
	Formula     *ast.Expr      // nil without a closed form
	Value       *system.Number // nil without values
	// SusceptibleValue is R0 with each of DependsOn at its conserved total. It may have no formula.
	Susceptible      *ast.Expr
	SusceptibleValue *system.Number
}

// A Strain is a set of infected compartments with a reproduction number of its own.
type Strain struct {
	Name         string
	Compartments []int
	Formula      *ast.Expr // nil without a closed form
	Value        *system.Number
}

func (a *analyst) findR0() {
	s, f := a.system, a.system.Field
	n, err := reproduction.Find(s)
	if a.NoR0 = err; err != nil {
		return
	}
	r := &R0{Infected: s.Infected, F: a.show(n.F), V: a.show(n.V)}
	for i, v := range s.States {
		r.DiseaseFree = append(r.DiseaseFree, f.Show(f.Tidy(n.DiseaseFree.Point[v])))
		if slices.Contains(n.DiseaseFree.Free, v) {
			r.Free = append(r.Free, i)
			if slices.ContainsFunc(slices.Concat(slices.Concat(n.F, n.V)...), func(x poly.Frac) bool { return slices.Contains(f.Closure(x.Vars()), v) }) {
				r.DependsOn = append(r.DependsOn, i)
			}
		}
	}
	for i, c := range s.Model.Compartments {
		if len(r.DependsOn) > 0 && c.Initial != nil && r.DiseaseFree[i].IsInt(0) && !s.IsInfected(i) {
			if start := a.value(c.Initial); start == nil || start.Float != 0 {
				r.Emptied = append(r.Emptied, i)
			}
		}
	}
	for _, strain := range n.Strains {
		shown := Strain{Name: strain.Name, Compartments: strain.Compartments}
		if value, ok := strain.Value(s); ok {
			shown.Value = &value
		}
		if strain.Closed {
			f.Show(field.Of(strain.Symbol))
			shown.Formula = f.Publish(f.Symbol(strain.Symbol).Expr)
		}
		r.Strains = append(r.Strains, shown)
	}
	if r.Formula = n.Formula; len(r.Strains) == 1 {
		r.Formula = r.Strains[0].Formula
	}
	if value, ok := n.Value(s); ok {
		r.Value = &value
	}
	a.findSusceptible(r)
	a.R0, a.number = r, n
}

// findR0AtValues is for a model whose disease-free state has no formula in reach.
func (a *analyst) findR0AtValues() {
	s, err := system.AtValues(a.meter, a.structure, system.Down)
	if err != nil {
		return
	}
	n, err := reproduction.Find(s)
	if err != nil {
		return
	}
	if value, ok := n.Value(s); ok {
		if s.Approximate {
			value.Exact = nil
		}
		a.R0, a.NoR0 = &R0{Infected: s.Infected, Value: &value, Strains: []Strain{{Name: "R0", Compartments: s.Infected, Value: &value}}}, nil
		a.findGrowthAtValues(s, n)
	}
}

func (a *analyst) show(m system.Matrix) [][]*ast.Expr {
	shown := make([][]*ast.Expr, len(m))
	for i, row := range m {
		for _, x := range row {
			shown[i] = append(shown[i], a.system.Field.Show(x))
		}
	}
	return shown
}

// findSusceptible puts the whole of each conserved sum in its one free compartment that R0 depends on.
func (a *analyst) findSusceptible(r *R0) {
	s, f := a.system, a.system.Field
	if r.Formula == nil || len(r.Free) == 0 || len(r.Emptied) > 0 {
		return
	}
	whole := system.Point{}
	for k, c := range s.Conserved {
		members := slices.DeleteFunc(slices.Clone(r.DependsOn), func(i int) bool { return c.Weights[i].Sign() == 0 })
		if len(members) == 1 && c.Positive() && c.Weights[members[0]].BitLen() == 1 {
			whole[s.States[members[0]]] = s.Totals[k]
		}
	}
	if len(whole) == 0 || len(whole) < len(r.DependsOn) {
		return
	}
	totals := map[string]*ast.Expr{}
	for v, total := range whole {
		totals[f.Symbol(v).Name] = f.Show(total)
	}
	r.SusceptibleValue = a.value(ast.Substitute(f.Inline(r.Formula), totals))
	if len(r.Strains) == 1 {
		if x, err := s.Reader(whole).Read(r.Formula); err == nil && !f.Varies(x) && !f.Holds(x, field.Root) {
			r.Susceptible = f.Show(f.Tidy(x))
		}
	}
}
