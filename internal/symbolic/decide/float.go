package decide

import (
	"math"
	"math/big"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

type floatTerm struct {
	coefficient float64
	powers      []poly.Power
}

// A guess gives the symbols values in floating point. It guides the search and settles nothing.
type guess struct {
	*universe
	values []float64 // by symbol
	known  []bool
}

func (u *universe) newGuess() *guess {
	return &guess{u, make([]float64, u.Len()), make([]bool, u.Len())}
}

// set gives the variables values, and forgets all that follows from the earlier ones.
func (g *guess) set(vars []poly.Var, values []float64) *guess {
	clear(g.known)
	for i, v := range vars {
		g.values[v], g.known[v] = values[i], true
	}
	return g
}

func (g *guess) symbol(v poly.Var) float64 {
	if g.known[v] {
		return g.values[v]
	}
	s, x := g.Symbol(v), math.NaN()
	switch {
	case s.Op == ast.OpPi:
		x = math.Pi
	case s.Op == ast.OpPow:
		x = math.Pow(g.of(s.Args[0]), g.of(s.Args[1]))
	case operator.Unary(s.Op) != nil:
		x = operator.Unary(s.Op)(g.of(s.Args[0]))
	}
	g.values[v], g.known[v] = x, true
	return x
}

func (g *guess) of(x poly.Frac) float64 {
	g.Meter.Spend(budget.Work(150).Times(x.Len()))
	num, _ := x.Num().EvalFloat(g.symbol)
	den, _ := x.Den().EvalFloat(g.symbol)
	return num / den
}

// share returns the value of q over the total size of its terms.
func (g *guess) share(q *quantity) float64 {
	if q.terms == nil {
		longest := 0
		for _, t := range q.Terms() {
			longest = max(longest, t.Coef.BitLen())
		}
		q.terms = each(q.Terms(), func(t poly.Term) floatTerm {
			x := new(big.Float).SetInt(t.Coef)
			coefficient, _ := x.SetMantExp(x, -max(longest-400, 0)).Float64()
			return floatTerm{coefficient, t.Powers}
		})
	}
	g.Meter.Spend(50 + budget.Work(30).Times(len(q.terms)))
	var sum, size float64
	for _, t := range q.terms {
		product := t.coefficient
		for _, power := range t.powers {
			x := g.symbol(power.Var)
			if power.Exp > 8 {
				product *= math.Pow(x, float64(power.Exp))
				continue
			}
			for range power.Exp {
				product *= x
			}
		}
		sum, size = sum+product, size+math.Abs(product)
	}
	if size == 0 {
		return 0
	}
	return sum / size
}

// noise is the share below which rounding may have decided a sign.
const noise = 1e-11

func (g *guess) sign(q *quantity) field.Signs {
	switch share := g.share(q); {
	case share > noise:
		return field.Positive
	case share < -noise:
		return field.Negative
	}
	return field.AnySign
}

// shortfall measures how far f is from holding. It is 0 where f seems to hold.
func (g *guess) shortfall(f *formula) float64 {
	total := 0.0
	switch f.kind {
	case isAtom:
		share := g.share(f.quantity)
		switch {
		case math.IsNaN(share):
			return 2
		case share > 0 && f.signs&field.Positive != 0, share < 0 && f.signs&field.Negative != 0, share == 0 && f.signs&field.Zero != 0:
			return 0
		}
		return math.Abs(share) + noise
	case isAll:
		for _, part := range f.parts {
			total += g.shortfall(part)
		}
	case isAny:
		total = math.Inf(1)
		for i := 0; i < len(f.parts) && total > 0; i++ {
			total = min(total, g.shortfall(f.parts[i]))
		}
	default:
	}
	return total
}

// variablesOf returns those that f depends on, in ascending order.
func (u *universe) variablesOf(f *formula) []poly.Var {
	var symbols, plain []poly.Var
	for _, q := range f.quantities() {
		symbols = append(symbols, q.Vars()...)
	}
	for _, v := range u.Closure(symbols) {
		if u.Symbol(v).Kind == field.Plain {
			plain = append(plain, v)
		}
	}
	return plain
}

// plainlyHolds reports whether f clearly holds at one of a few samples, so that no proof need be tried.
func (u *universe) plainlyHolds(f *formula) bool {
	vars, g := u.variablesOf(f), u.newGuess()
	for n := range 16 {
		values := each(vars, func(v poly.Var) float64 { return field.Draw(u.Symbol(v).Range, v, n) })
		if f.truth(g.set(vars, values).sign) == yes {
			return true
		}
	}
	return false
}
