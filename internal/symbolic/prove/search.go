package prove

import (
	"cmp"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// An outcome is what a search found out about a system.
type outcome uint8

const (
	undecided outcome = iota
	refuted
	satisfiable // as far as floating point can tell
)

// A move turns a system into cases that cover it.
type move struct {
	cost  int
	cases func() []system
	loose bool // whether the cases may cover more than the system
}

const (
	maxDepth    = 24
	maxMoves    = 4 // tried at one system
	samplesEach = 12
)

type search struct{ *field.Field }

// refute reports whether the atoms are proved to have no solution in the ranges of their variables.
func refute(f *field.Field, atoms []Atom) bool {
	return search{f}.straighten(system{atoms, map[poly.Var]field.Signs{}}, varsOf(atoms)) == refuted
}

// straighten maps the range of each of vars onto a half-line, and then searches.
func (s search) straighten(sys system, vars []poly.Var) outcome {
	for i, v := range vars {
		chart := field.ChartOf(v, s.Symbol(v).Range)
		if end := chart.Missed; end != nil {
			at := sys.replace(s.Ring, v, poly.Const(end.Num()), poly.Const(end.Denom()), field.Positive)
			if o := s.straighten(at, vars[i+1:]); o != refuted {
				return o
			}
		}
		atoms := slices.Clone(sys.atoms)
		for j := range atoms {
			atoms[j].Poly = chart.Apply(s.Ring, atoms[j].Poly)
		}
		sys = system{atoms, sys.signs}.withSigns(v, chart.Signs)
	}
	// A second choice of move is allowed at few places at first, so that one bad start cannot use up the effort.
	for detours := 0; ; detours++ {
		if o := s.run(sys, maxDepth, detours); o != undecided || detours == 3 {
			return o
		}
	}
}

func (s search) run(sys system, depth, detours int) outcome {
	s.Meter.Spend(5 * budget.Microsecond)
	sys, consistent := sys.normalise(s.Ring)
	switch {
	case !consistent || s.refutedOnALine(sys):
		return refuted
	case sys.satisfied(s.Field, samplesEach):
		return satisfiable
	case depth == 0:
		return undecided
	}
	moves := s.moves(sys)
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	for i, m := range moves[:min(len(moves), maxMoves)] {
		left := detours - min(i, 1)
		if left < 0 {
			break
		}
		o := refuted
		for _, c := range m.cases() {
			if o = s.run(c, depth-1, left); o != refuted {
				break
			}
		}
		if o == refuted || o == satisfiable && !m.loose {
			return o
		}
	}
	return undecided
}

// The costs of kinds of move. Within a kind, the growth of the polynomials decides.
const (
	costEquation = iota << 20
	costFactor
	costVagueEquation
	costSlack
	costVagueSlack
	costDiscriminant
	costOrder
)

func (s search) moves(sys system) []move {
	var moves []move
	for i, a := range sys.atoms {
		if _, factors := s.Factor(a.Poly); len(factors) > 1 || factors[0].Exp > 1 {
			if m, ok := s.splitOnFactor(sys, factors); ok {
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
				moves = append(moves, s.slacken(sys, i, v))
			case degree == 2:
				moves = append(moves, s.discriminant(sys, i, v)...)
			}
		}
		moves = append(moves, s.order(sys, a)...)
	}
	return moves
}

// split returns one case for each sign that p may have.
func split(sys system, p poly.Poly) []system {
	var cases []system
	for _, sign := range []field.Signs{field.Positive, field.Negative, field.Zero} {
		if sys.known(p)&sign != 0 {
			cases = append(cases, sys.with(Atom{p, sign}))
		}
	}
	return cases
}

func (s search) splitOnFactor(sys system, factors []poly.Factor) (move, bool) {
	for _, factor := range factors {
		if known := sys.known(factor.Poly); !known.Strict() && known != field.Zero {
			return move{cost: costFactor + factor.Poly.Len(), cases: func() []system { return split(sys, factor.Poly) }}, true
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
	return min(total*sys.atoms[i].Poly.Len(), 1<<18)
}

// eliminate solves the equation i, which is a*v + b = 0, for v.
func (s search) eliminate(sys system, i int, v poly.Var) move {
	k := sys.atoms[i].Poly.Coeffs(v)
	a, b := k[1], k[0]
	sign := sys.known(a)
	cost := costEquation + growth(sys, i, v)
	if !sign.Strict() {
		cost += costVagueEquation
	} else if !sys.known(b).Times(sign).Neg().Within(sys.of(v)) {
		cost += 1 << 19
	}
	return move{cost: cost, cases: func() []system {
		rest := sys.without(i)
		bounded := rest.with(Atom{poly.Variable(v), sys.of(v)})
		if sign.Strict() {
			return []system{bounded.replace(s.Ring, v, b.Neg(), a, sign)}
		}
		return []system{
			bounded.replace(s.Ring, v, b.Neg(), a, field.AnySign).with(Atom{a, field.NonZero}),
			rest.with(Atom{a, field.Zero}, Atom{b, field.Zero}),
		}
	}}
}

// slacken replaces v by the slack of the inequality i, which is a*v + b > 0 or >= 0.
func (s search) slacken(sys system, i int, v poly.Var) move {
	p, slack := sys.atoms[i].Poly, sys.atoms[i].Signs
	if slack.Within(field.NonPositive) {
		p, slack = p.Neg(), slack.Neg()
	}
	k := p.Coeffs(v)
	a, b, u := k[1], k[0], poly.Variable(v)
	signA, signB, signV := sys.known(a), sys.known(b), sys.of(v)
	cost := growth(sys, i, v)
	if cost == 0 {
		cost = 1 << 17 // nothing else holds v, so the move only restates the atom
	}
	cost += min(p.Len()<<12, 1<<18)
	rest := sys.without(i)
	lower := func(from system) system {
		return from.replace(s.Ring, v, s.Sub(u, b), a, signA).withSigns(v, slack)
	}
	switch {
	case !signA.Strict():
		return move{cost: costVagueSlack + 1<<19 + cost, cases: func() []system { return split(sys, a) }}
	case signV&field.Negative != 0:
		return move{cost: costSlack + cost, cases: func() []system { return []system{lower(rest.with(Atom{u, signV}))} }}
	case signA == field.Positive && signB.Within(field.NonPositive):
		return move{cost: costSlack + cost, cases: func() []system { return []system{lower(rest.with(Atom{u, signV}))} }}
	case signA == field.Positive:
		return move{cost: costVagueSlack + cost, cases: func() []system {
			return []system{lower(rest.with(Atom{b, field.NonPositive}, Atom{u, signV})), rest.with(Atom{b, field.Positive})}
		}}
	}
	// An upper bound: v = b/(-a)/(1 + u).
	if signB != field.Positive {
		cost += costVagueSlack - costSlack
	}
	return move{cost: costSlack + 2*cost, cases: func() []system {
		inside := rest.with(Atom{b, field.Positive}).replace(s.Ring, v, b, s.Mul(a.Neg(), s.Add(poly.Int(1), u)), field.Positive)
		cases := []system{inside.withSigns(v, slack)}
		if signV&field.Zero != 0 {
			cases = append(cases, sys.with(Atom{u, field.Zero}))
		}
		return cases
	}}
}

// discriminant replaces atom i, a quadratic in v that opens the wrong way, by what it needs to
// reach the right side of zero.
func (s search) discriminant(sys system, i int, v poly.Var) []move {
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
	return []move{{cost: costDiscriminant + p.Len(), loose: true, cases: func() []system {
		reach := Atom{s.Sub(s.Mul(k[1], k[1]), s.Scale(s.Mul(k[2], k[0]), big.NewInt(4))), want}
		rest := sys.without(i)
		if sys.of(v)&field.Negative != 0 {
			return []system{rest.with(reach)}
		}
		// On a half-line, the highest point is the vertex or else the end.
		return []system{rest.with(reach, Atom{k[1], field.Positive}), rest.with(Atom{k[0], want}, Atom{k[1], field.NonPositive})}
	}}}
}

// order splits on which of two variables is the larger:
// difference substitution (Yang 2006), which proves many symmetric inequalities.
func (s search) order(sys system, a Atom) []move {
	vars := a.Poly.Vars()
	if a.Signs == field.Zero || a.Poly.Len() > 200 || len(vars) > 5 || slices.ContainsFunc(vars, func(v poly.Var) bool { return a.Poly.Degree(v) == 1 }) {
		return nil
	}
	var moves []move
	for i, x := range vars {
		if sys.of(x)&field.Negative != 0 {
			return []move{{cost: costOrder, cases: func() []system { return split(sys, poly.Variable(x)) }}}
		}
		for _, y := range vars[:i] {
			// The smaller one comes to stand in both, so prefer a pair that are alike.
			gap := a.Poly.Degree(x) - a.Poly.Degree(y)
			moves = append(moves, move{cost: costOrder + gap*gap, cases: func() []system {
				sum := s.Add(poly.Variable(x), poly.Variable(y))
				above := func(larger poly.Var) system {
					return sys.with(Atom{poly.Variable(larger), sys.of(larger)}).replace(s.Ring, larger, sum, poly.Int(1), field.Positive).withSigns(larger, field.NonNegative)
				}
				return []system{above(x), above(y)}
			}})
		}
	}
	return moves
}
