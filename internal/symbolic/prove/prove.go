package prove

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// An Atom is the condition that a polynomial has one of some signs.
type Atom struct {
	Poly  poly.Poly
	Signs field.Signs
}

// Not returns the opposite condition.
func (a Atom) Not() Atom { return Atom{a.Poly, a.Signs.Not()} }

// A Prover works on the symbols of a field, each in its range and where it is defined.
type Prover struct {
	Field *field.Field
	// Effort is the most work spent on one question, after which the answer is "not proved".
	Effort budget.Work
}

// Is returns the condition that x, where it is defined, has one of the signs s.
func (p Prover) Is(x poly.Frac, s field.Signs) Atom {
	switch den := p.Field.Sign(x.Den()); {
	case s == field.Zero || s == field.NonZero || den.Within(field.NonNegative):
		return Atom{x.Num(), s}
	case den.Within(field.NonPositive):
		return Atom{x.Num(), s.Neg()}
	}
	return Atom{p.Field.Mul(x.Num(), x.Den()), s}
}

// Implies reports whether goal is proved to follow from given.
func (p Prover) Implies(given []Atom, goal Atom) bool {
	if p.Field.Sign(goal.Poly).Within(goal.Signs) {
		return true
	}
	return p.Impossible(append(slices.Clip(given), goal.Not())...)
}

// Sign returns signs among which that of x lies wherever given holds and x is defined.
func (p Prover) Sign(x poly.Frac, given []Atom) field.Signs {
	s := p.Field.SignOf(x)
	if s.Strict() || s == field.Zero {
		return s
	}
	defined := append(slices.Clip(given), Atom{x.Den(), field.NonZero})
	for _, side := range []field.Signs{field.Positive, field.Negative} {
		if s&side != 0 && p.Implies(defined, p.Is(x, side)) {
			return side
		}
	}
	for _, side := range []field.Signs{field.Negative, field.Positive} {
		if s&side != 0 && p.Impossible(append(slices.Clip(defined), p.Is(x, side))...) {
			return s &^ side
		}
	}
	return s
}

// Impossible reports whether the atoms are proved never to hold together.
func (p Prover) Impossible(atoms ...Atom) bool {
	proved := false
	// A search that runs out has proved nothing.
	_ = p.Field.Meter.Try(p.Effort, func() { proved = p.impossible(atoms) })
	return proved
}

// So many samples are tried before a proof is: for a whole question, and for each case of the search.
const (
	questionSamples = 24
	caseSamples     = 12
)

// impossible writes out abbreviations in stages, since a proof that needs none is much the shortest.
func (p Prover) impossible(atoms []Atom) bool {
	f := p.Field
	for _, a := range atoms {
		if field.TermSigns(a.Poly, f.VarSigns)&a.Signs == 0 {
			return true
		}
	}
	if p.Example(atoms, questionSamples) != nil {
		return false
	}
	isCompound := func(v poly.Var) bool {
		return f.Symbol(v).Def.Num().TotalDegree() > 1 || !f.Symbol(v).Def.Den().IsConst()
	}
	isAbbreviation := func(v poly.Var) bool { return f.Symbol(v).Kind == field.Alias }
	// Each stage says which abbreviations it writes out: none, those that are not linear, and all.
	none, all := func(poly.Var) bool { return false }, func(poly.Var) bool { return true }
	stages := []func(poly.Var) bool{none, isCompound, all}
	var tried []Atom
	for i, open := range stages {
		stage := p.withFacts(atoms, open)
		if slices.EqualFunc(stage, tried, func(a, b Atom) bool { return a.Poly.Equal(b.Poly) }) {
			continue
		}
		tried = stage
		share := f.Meter.Left()
		if i < len(stages)-1 && slices.ContainsFunc(f.Closure(varsOf(stage)), isAbbreviation) {
			share /= 4 // Most is kept for the later stages.
		}
		proved := false
		_ = f.Meter.Try(share, func() { proved = refute(f, stage) })
		if proved {
			return true
		}
	}
	return false
}

// withFacts writes out the abbreviations that open accepts, and adds what defines the other symbols.
func (p Prover) withFacts(atoms []Atom, open func(poly.Var) bool) []Atom {
	f := p.Field
	var all []Atom
	add := func(x poly.Frac, s field.Signs) { all = append(all, p.Is(f.ExpandIf(x, open), s)) }
	for _, a := range atoms {
		add(a.Poly.Frac(), a.Signs)
	}
	explained := map[poly.Var]bool{}
	for i := 0; i < len(all); i++ {
		for _, v := range all[i].Poly.Vars() {
			if explained[v] {
				continue
			}
			explained[v] = true
			switch s := f.Symbol(v); {
			case s.Kind == field.Root:
				add(s.Minimal.Frac(), field.Zero)
				if s.Op != ast.OpSqrt { // The larger root is the one at which the quadratic rises.
					add(f.Derivative(s.Minimal, v).Frac(), field.NonNegative)
				}
			case s.Op == ast.OpMin || s.Op == ast.OpMax:
				// It equals one of its operands, and lies to one side of both.
				a, b := f.Minus(field.Of(v), s.Args[0]), f.Minus(field.Of(v), s.Args[1])
				side := field.NonNegative
				if s.Op == ast.OpMin {
					side = field.NonPositive
				}
				add(f.Times(a, b), field.Zero)
				add(a, side)
				add(b, side)
			}
		}
	}
	return all
}

// Example returns one of the first count samples at which the atoms clearly hold, or nil.
func (p Prover) Example(atoms []Atom, count int) *field.Sample {
	if hasEquation(atoms) {
		return nil
	}
	for n := range count {
		sample := p.Field.Sample(n)
		if holdAt(sample, atoms) {
			return sample
		}
	}
	return nil
}

// hasEquation reports whether one of the atoms is an equation, which no sample clearly meets.
func hasEquation(atoms []Atom) bool {
	return slices.ContainsFunc(atoms, func(a Atom) bool { return a.Signs == field.Zero })
}

func holdAt(sample *field.Sample, atoms []Atom) bool {
	return !slices.ContainsFunc(atoms, func(a Atom) bool { return !sample.Sign(a.Poly).Within(a.Signs) })
}

// varsOf returns the symbols that the atoms hold, in ascending order.
func varsOf(atoms []Atom) []poly.Var {
	var vars []poly.Var
	for _, a := range atoms {
		vars = append(vars, a.Poly.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}
