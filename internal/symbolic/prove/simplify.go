package prove

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Simplify returns few and short atoms that, where given holds, say the same as all of atoms
// together. It returns false if they are proved never to hold there.
func (p Prover) Simplify(given, atoms []Atom) ([]Atom, bool) {
	var simple []Atom
	for _, a := range atoms {
		simple = p.merge(simple, p.dropKnownFactors(a, p.Field.Sign))
	}
	if p.Impossible(slices.Concat(given, simple)...) {
		return nil, false
	}
	simple = p.settleFactors(given, simple)
	// Each atom that follows from the others is dropped, the longest first.
	slices.SortStableFunc(simple, func(a, b Atom) int { return a.Poly.Len() - b.Poly.Len() })
	for i := len(simple) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(simple), i, i+1)
		if p.Implies(slices.Concat(given, rest), simple[i]) {
			simple = rest
		}
	}
	return simple, true
}

// merge adds a to atoms, unless it is obvious.
func (p Prover) merge(atoms []Atom, a Atom) []Atom {
	if p.Field.Sign(a.Poly).Within(a.Signs) {
		return atoms
	}
	for i, b := range atoms {
		if b.Poly.Equal(a.Poly) {
			atoms[i].Signs &= a.Signs
			return atoms
		}
	}
	return append(atoms, a)
}

// WithoutKnownFactors takes the factors out of a whose sign is strict where given holds.
func (p Prover) WithoutKnownFactors(given []Atom, a Atom) Atom {
	return p.dropKnownFactors(a, func(factor poly.Poly) field.Signs { return p.Sign(factor.Frac(), given) })
}

// dropKnownFactors takes the factors out of a to which sign gives a strict sign.
func (p Prover) dropKnownFactors(a Atom, sign func(poly.Poly) field.Signs) Atom {
	if a.Poly.IsZero() {
		return a
	}
	f := p.Field
	content, factors := f.Factor(a.Poly)
	rest := Atom{poly.Int(1), a.Signs.Times(field.SignsOf(content.Sign()))}
	for _, factor := range factors {
		if s := sign(factor.Poly).Pow(factor.Exp); s.Strict() {
			rest.Signs = rest.Signs.Times(s)
		} else {
			// Only whether a power is odd or even matters to its sign.
			rest.Poly = f.Mul(rest.Poly, f.Pow(factor.Poly, 2-factor.Exp%2))
		}
	}
	return rest
}

// settleFactors splits the products among atoms, where the atoms leave a factor only one sign.
func (p Prover) settleFactors(given, atoms []Atom) []Atom {
	all := slices.Concat(given, atoms)
	settled := map[string]field.Signs{}
	var result []Atom
	sign := func(factor poly.Poly) field.Signs {
		s, ok := settled[factor.Key()]
		if !ok {
			s = p.Sign(factor.Frac(), all)
			settled[factor.Key()] = s
			if s.Strict() {
				result = p.merge(result, Atom{factor, s})
				all = append(all, Atom{factor, s})
			}
		}
		return s
	}
	for _, a := range atoms {
		if _, factors := p.Field.Factor(a.Poly); len(factors) > 1 {
			a = p.dropKnownFactors(a, sign)
		}
		result = p.merge(result, a)
	}
	return result
}

// equivalenceSamples are tried before a proof that two atoms say the same, since most pairs do not.
const equivalenceSamples = 32

// Equivalent reports whether a and b are proved to say the same where given holds.
func (p Prover) Equivalent(given []Atom, a, b Atom) bool {
	given = slices.Clip(given)
	hasExample := func(x, y Atom) bool { return p.Example(append(given, x, y), equivalenceSamples) != nil }
	if hasExample(a, b.Not()) || hasExample(b, a.Not()) {
		return false
	}
	return p.Implies(append(given, a), b) && p.Implies(append(given, b), a)
}

// Sides writes p as left - right, where neither has a negative coefficient.
func Sides(p poly.Poly) (left, right poly.Poly) {
	var plus, minus []poly.Term
	for _, term := range p.Terms() {
		if term.Coef.Sign() > 0 {
			plus = append(plus, term)
		} else {
			minus = append(minus, term)
		}
	}
	return poly.FromTerms(plus), poly.FromTerms(minus).Neg()
}

// sidesAllowance is how much longer a comparison of two sides may be than one with 0, as it is easier to read.
const sidesAllowance = 4

// Write returns a as a comparison, with the negative terms moved to the other side.
func (p Prover) Write(a Atom) *ast.Expr {
	f := p.Field
	if _, factors := f.Factor(a.Poly); len(factors) != 1 || factors[0].Exp > 1 {
		return a.Signs.Compare(f.Write(a.Poly.Frac()), ast.Int(0))
	}
	left, right := Sides(a.Poly)
	signs := a.Signs
	// What varies goes to the left. Otherwise a number goes to the right, and ">" is preferred to "<".
	swap := left.IsConst() || !right.IsConst() && signs.Within(field.NonPositive)
	if f.Varies(left.Frac()) != f.Varies(right.Frac()) {
		swap = f.Varies(right.Frac())
	}
	if swap {
		left, right, signs = right, left, signs.Neg()
	}
	apart := signs.Compare(f.Write(left.Frac()), f.Write(right.Frac()))
	together := a.Signs.Compare(f.Write(a.Poly.Frac()), ast.Int(0))
	if field.Size(together)+sidesAllowance < field.Size(apart) {
		return together
	}
	return apart
}

// InRange returns the conditions that x lies in r.
func (p Prover) InRange(x poly.Frac, r ast.Range) []Atom {
	var atoms []Atom
	side := func(signs field.Signs, open bool) field.Signs {
		if open {
			return signs &^ field.Zero
		}
		return signs
	}
	if r.Lo != nil {
		atoms = append(atoms, p.Is(p.Field.Minus(x, poly.Rat(r.Lo)), side(field.NonNegative, r.LoOpen)))
	}
	if r.Hi != nil {
		atoms = append(atoms, p.Is(p.Field.Minus(x, poly.Rat(r.Hi)), side(field.NonPositive, r.HiOpen)))
	}
	return atoms
}
