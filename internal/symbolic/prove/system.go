package prove

import (
	"maps"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A system is atoms in variables that have no other bound than a sign. Its methods leave it
// as it is, and return new ones.
type system struct {
	atoms []Atom
	signs map[poly.Var]field.Signs
}

func (s system) varSigns(v poly.Var) field.Signs { return s.signs[v] }

// sign returns the signs that p may have, by those of its terms.
func (s system) sign(p poly.Poly) field.Signs { return field.TermSigns(p, s.varSigns) }

// known returns the signs that p may have, by those of its terms and by any atom on p itself.
func (s system) known(p poly.Poly) field.Signs {
	signs := s.sign(p)
	if signs.Strict() || p.IsZero() {
		return signs
	}
	content, q := p.Primitive()
	for _, a := range s.atoms {
		if a.Poly.Equal(q) {
			signs &= a.Signs.Times(field.SignsOf(content.Sign()))
		}
	}
	return signs
}

func (s system) with(atoms ...Atom) system {
	return system{slices.Concat(s.atoms, atoms), s.signs}
}

func (s system) without(i int) system {
	return system{slices.Delete(slices.Clone(s.atoms), i, i+1), s.signs}
}

func (s system) withSigns(v poly.Var, signs field.Signs) system {
	s.signs = maps.Clone(s.signs)
	s.signs[v] = signs
	return s
}

// replace puts num/den in place of v. The sign of den must be strict, or AnySign if it is only
// known not to be zero.
func (s system) replace(r *poly.Ring, v poly.Var, num, den poly.Poly, denSign field.Signs) system {
	atoms := slices.Clone(s.atoms)
	for i, a := range atoms {
		degree := a.Poly.Degree(v)
		if degree == 0 {
			continue
		}
		a.Poly = r.SubstCleared(a.Poly, v, num, den)
		// That has multiplied the atom by den^degree.
		switch {
		case degree%2 == 0 || denSign == field.Positive || a.Signs == a.Signs.Neg():
		case denSign == field.Negative:
			a.Signs = a.Signs.Neg()
		default:
			a.Poly = r.Mul(a.Poly, den)
		}
		atoms[i] = a
	}
	return system{atoms, s.signs}
}

// normalise returns an equivalent system whose atoms are primitive, distinct, not obvious, and
// without factors of known sign. It returns false on a contradiction.
func (s system) normalise(r *poly.Ring) (system, bool) {
	for _, a := range s.atoms {
		if s.sign(a.Poly)&a.Signs == 0 {
			return s, false
		}
	}
	done := system{signs: s.signs}
	pending := slices.Clone(s.atoms)
	for len(pending) > 0 {
		slices.SortStableFunc(pending, func(a, b Atom) int { return a.Poly.Len() - b.Poly.Len() })
		a := pending[0]
		pending = pending[1:]
		possible := done.known(a.Poly)
		if possible.Within(a.Signs) {
			continue
		}
		a.Signs &= possible
		if a.Signs == 0 {
			return s, false
		}
		if parts := done.split(r, a); parts != nil {
			pending = append(pending, parts...)
			continue
		}
		v, isVar := field.AsVar(a.Poly.Frac())
		if !isVar {
			// What is known of a.Poly may settle a factor of an atom that is done.
			done.atoms = slices.DeleteFunc(done.atoms, func(b Atom) bool {
				if _, divides := r.Divide(b.Poly, a.Poly); divides && !b.Poly.Equal(a.Poly) && a.Signs.Strict() {
					pending = append(pending, b)
					return true
				}
				return b.Poly.Equal(a.Poly)
			})
			done.atoms = append(done.atoms, a)
			continue
		}
		// An atom on one variable becomes its sign, made positive, and all the atoms are looked at again.
		all := system{slices.Concat(done.atoms, pending), done.signs}
		switch {
		case a.Signs == field.Zero:
			all = all.replace(r, v, poly.Poly{}, poly.Int(1), field.Positive)
		case a.Signs.Within(field.NonPositive):
			all = all.replace(r, v, a.Poly.Neg(), poly.Int(1), field.Positive)
			a.Signs = a.Signs.Neg()
		}
		done, pending = system{signs: all.withSigns(v, a.Signs).signs}, all.atoms
	}
	return done, true
}

// split returns simpler atoms that together say what a says, or nil if there are none.
func (s system) split(r *poly.Ring, a Atom) []Atom {
	if a.Signs == field.Zero && a.Poly.Len() > 1 && s.sign(a.Poly) != field.AnySign {
		var terms []Atom // Terms of one sign add up to zero only if each is zero.
		for _, term := range a.Poly.Terms() {
			terms = append(terms, Atom{poly.FromTerms([]poly.Term{term}), field.Zero})
		}
		return terms
	}
	content, factors := r.Factor(a.Poly)
	sign, rest := field.SignsOf(content.Sign()), poly.Int(1)
	var parts []Atom
	for _, factor := range factors {
		known := s.known(factor.Poly)
		power := known.Pow(factor.Exp)
		// If a says that the product is not zero, no factor is. That is all there is to say of a factor
		// if a says no more, or if the factor has only one other sign.
		isOneSided := a.Signs&field.Zero == 0 && (power &^ field.Zero).Strict()
		comesApart := len(factors) > 1 && a.Signs == field.NonZero
		if isOneSided && (len(factors) > 1 || factor.Exp > 1) {
			comesApart = true
		}
		switch {
		case power.Strict():
			sign = sign.Times(power)
		case known == field.Zero:
			return []Atom{{poly.Poly{}, a.Signs}}
		case comesApart:
			parts = append(parts, Atom{factor.Poly, field.NonZero})
			if a.Signs != field.NonZero {
				sign = sign.Times(power &^ field.Zero)
			}
		case a.Signs == field.Zero || factor.Exp%2 == 1:
			rest = r.Mul(rest, factor.Poly)
		default:
			rest = r.Mul(rest, r.Pow(factor.Poly, 2))
		}
	}
	if sign == field.Positive && rest.Equal(a.Poly) {
		return nil
	}
	return append(parts, Atom{rest, a.Signs.Times(sign)})
}

// holdsAtSample reports whether one of a few samples clearly meets every atom.
func (s system) holdsAtSample(f *field.Field) bool {
	if hasEquation(s.atoms) {
		return false
	}
	for n := range caseSamples {
		sample := f.Sample(n)
		for v, signs := range s.signs {
			sample.Set(v, field.Draw(signs.Range(), v, n))
		}
		if holdAt(sample, s.atoms) {
			return true
		}
	}
	return false
}
