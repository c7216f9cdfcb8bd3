package prove

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A move turns a system into cases that cover it, so that refuting them all refutes the system.
// The cases are worked out only if the move is taken.
type move struct {
	cost  int
	cases func() []system
	// widens says that the cases may cover more than the system, so that a solution of one shows nothing.
	widens bool
}

// These are the costs of the kinds of move. One that "splits" needs cases on a sign that is not known.
const (
	costEquation = iota << 20
	costFactor
	costSplitEquation
	costSlack
	costSplitSlack
	costDiscriminant
	costOrder
)

// Within a kind the growth of the polynomials decides, and these are added to it.
const (
	// maxGrowth keeps an estimate of growth below the step from one kind to the next.
	maxGrowth = 1 << 18
	// costAwkward puts a move after the others of its kind.
	costAwkward = 1 << 19
	// costIdle is that of a slack for a variable that no other atom holds, which only restates the atom.
	costIdle = 1 << 17
	// costPerTerm prefers the slack of a short inequality.
	costPerTerm = 1 << 12
)

// moves returns all those that apply to a system.
func (s search) moves(sys system) []move {
	var moves []move
	for i, a := range sys.atoms {
		if _, factors := s.field.Factor(a.Poly); len(factors) > 1 || factors[0].Exp > 1 {
			if m, ok := splitOnFactor(sys, factors); ok {
				moves = append(moves, m)
				continue
			}
		}
		if a.Signs == field.NonZero {
			continue
		}
		for _, v := range a.Poly.Vars() {
			switch degree := a.Poly.Degree(v); {
			case degree == 1 && a.Signs == field.Zero:
				moves = append(moves, s.eliminate(sys, i, v))
			case degree == 1:
				moves = append(moves, s.introduceSlack(sys, i, v))
			case degree == 2:
				moves = append(moves, s.discriminant(sys, i, v)...)
			}
		}
		moves = append(moves, s.order(sys, a)...)
	}
	return moves
}

// splitOnSign returns the move to one case for each sign that p may have.
func splitOnSign(sys system, p poly.Poly, cost int) move {
	return move{cost: cost, cases: func() []system {
		var cases []system
		for _, sign := range []field.Signs{field.Positive, field.Negative, field.Zero} {
			if sys.known(p)&sign != 0 {
				cases = append(cases, sys.with(Atom{p, sign}))
			}
		}
		return cases
	}}
}

// splitOnFactor splits on the first of some factors whose sign is not known, if there is one.
func splitOnFactor(sys system, factors []poly.Factor) (move, bool) {
	for _, factor := range factors {
		if known := sys.known(factor.Poly); !known.Strict() && known != field.Zero {
			return splitOnSign(sys, factor.Poly, costFactor+factor.Poly.Len()), true
		}
	}
	return move{}, false
}

// growth estimates how many terms a system gains when atom i is solved for v.
func growth(sys system, i int, v poly.Var) int {
	total := 0
	for j, a := range sys.atoms {
		if degree := a.Poly.Degree(v); j != i && degree > 0 {
			total += degree * degree * a.Poly.Len()
		}
	}
	return min(total*sys.atoms[i].Poly.Len(), maxGrowth)
}

// eliminate solves the equation i, which is a*v + b = 0, for v. The sign of v becomes an atom on -b/a.
func (s search) eliminate(sys system, i int, v poly.Var) move {
	k := sys.atoms[i].Poly.Coeffs(v)
	a, b := k[1], k[0]
	signA := sys.known(a)
	cost := costEquation + growth(sys, i, v)
	if !signA.Strict() {
		cost += costSplitEquation
	} else if !sys.known(b).Times(signA).Neg().Within(sys.varSigns(v)) {
		cost += costAwkward
	}
	return move{cost: cost, cases: func() []system {
		rest := sys.without(i)
		bounded := rest.with(Atom{poly.Variable(v), sys.varSigns(v)})
		if signA.Strict() {
			return []system{bounded.replace(s.field.Ring, v, b.Neg(), a, signA)}
		}
		return []system{
			bounded.replace(s.field.Ring, v, b.Neg(), a, field.AnySign).with(Atom{a, field.NonZero}),
			rest.with(Atom{a, field.Zero}, Atom{b, field.Zero}),
		}
	}}
}

// introduceSlack removes the inequality i, which is a*v + b > 0 or >= 0. It writes v in terms of a
// slack u that has the same signs, and meets the inequality whatever its value. The slack takes over
// the symbol of v.
func (s search) introduceSlack(sys system, i int, v poly.Var) move {
	f := s.field
	p, signU := sys.atoms[i].Poly, sys.atoms[i].Signs
	if signU.Within(field.NonPositive) {
		p, signU = p.Neg(), signU.Neg()
	}
	k := p.Coeffs(v)
	a, b, u := k[1], k[0], poly.Variable(v)
	signA, signB, signV := sys.known(a), sys.known(b), sys.varSigns(v)
	cost := growth(sys, i, v)
	if cost == 0 {
		cost = costIdle
	}
	cost += min(p.Len()*costPerTerm, maxGrowth)
	rest := sys.without(i)
	// shifted puts in v = (u - b)/a, and keeps the sign of v as an atom.
	shifted := func(from system) system {
		return from.with(Atom{u, signV}).replace(f.Ring, v, f.Sub(u, b), a, signA).withSigns(v, signU)
	}
	switch {
	case !signA.Strict():
		return splitOnSign(sys, a, costSplitSlack+costAwkward+cost)
	case signV&field.Negative != 0, signA == field.Positive && signB.Within(field.NonPositive):
		return move{cost: costSlack + cost, cases: func() []system { return []system{shifted(rest)} }}
	case signA == field.Positive:
		// Where b is positive, the inequality holds anyway.
		return move{cost: costSplitSlack + cost, cases: func() []system {
			return []system{shifted(rest.with(Atom{b, field.NonPositive})), rest.with(Atom{b, field.Positive})}
		}}
	}
	// Here v lies between 0 and b/(-a), so v = b/(-a*(1 + u)). That leaves out v = 0.
	if signB != field.Positive {
		cost += costSplitSlack - costSlack
	}
	return move{cost: costSlack + 2*cost, cases: func() []system {
		divisor := f.Mul(a.Neg(), f.Add(poly.Int(1), u))
		inside := rest.with(Atom{b, field.Positive}).replace(f.Ring, v, b, divisor, field.Positive)
		cases := []system{inside.withSigns(v, signU)}
		if signV&field.Zero != 0 {
			cases = append(cases, sys.with(Atom{u, field.Zero}))
		}
		return cases
	}}
}

// discriminant applies to an atom i that needs a parabola in v, which opens downwards, to reach zero.
// It replaces the atom by the condition that the highest point does.
func (s search) discriminant(sys system, i int, v poly.Var) []move {
	f := s.field
	p, want := sys.atoms[i].Poly, sys.atoms[i].Signs
	if want == field.Zero {
		want = field.NonNegative
		if sys.known(p.Coeffs(v)[2]) == field.Positive {
			p = p.Neg()
		}
	} else if want.Within(field.NonPositive) {
		p, want = p.Neg(), want.Neg()
	}
	k := p.Coeffs(v)
	if sys.known(k[2]) != field.Negative {
		return nil
	}
	return []move{{cost: costDiscriminant + p.Len(), widens: true, cases: func() []system {
		atVertex := Atom{f.Sub(f.Mul(k[1], k[1]), f.Scale(f.Mul(k[2], k[0]), big.NewInt(4))), want}
		rest := sys.without(i)
		if sys.varSigns(v)&field.Negative != 0 {
			return []system{rest.with(atVertex)}
		}
		// On a half-line, the highest point is the vertex or else the end.
		return []system{
			rest.with(atVertex, Atom{k[1], field.Positive}),
			rest.with(Atom{k[0], want}, Atom{k[1], field.NonPositive}),
		}
	}}}
}

// Ordering the variables multiplies both the cases and the terms, so it is tried only up to these sizes.
const (
	maxOrderedTerms     = 200
	maxOrderedVariables = 5
)

// order splits on which of two variables is the larger, and writes that one as the other plus a
// difference. This is difference substitution (Yang 2006), which proves many symmetric inequalities.
// It is for an inequality that is linear in no variable.
func (s search) order(sys system, a Atom) []move {
	vars := a.Poly.Vars()
	isSmall := a.Poly.Len() <= maxOrderedTerms && len(vars) <= maxOrderedVariables
	isLinearIn := func(v poly.Var) bool { return a.Poly.Degree(v) == 1 }
	if a.Signs == field.Zero || !isSmall || slices.ContainsFunc(vars, isLinearIn) {
		return nil
	}
	var moves []move
	for i, x := range vars {
		if sys.varSigns(x)&field.Negative != 0 {
			return []move{splitOnSign(sys, poly.Variable(x), costOrder)}
		}
		for _, y := range vars[:i] {
			// The smaller one comes to stand in both, so a pair of like degrees is preferred.
			gap := a.Poly.Degree(x) - a.Poly.Degree(y)
			moves = append(moves, move{cost: costOrder + gap*gap, cases: func() []system {
				sum := s.field.Add(poly.Variable(x), poly.Variable(y))
				withLarger := func(v poly.Var) system {
					bounded := sys.with(Atom{poly.Variable(v), sys.varSigns(v)})
					replaced := bounded.replace(s.field.Ring, v, sum, poly.Int(1), field.Positive)
					return replaced.withSigns(v, field.NonNegative)
				}
				return []system{withLarger(x), withLarger(y)}
			}})
		}
	}
	return moves
}
