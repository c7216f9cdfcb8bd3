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

// An estimate evaluates formulas in floating point. It guides the search and settles nothing.
type estimate struct {
	solver *solver
	vars   []poly.Var
	// These have an entry for each symbol. A root or a function is worked out when it is first needed.
	values []float64
	known  []bool
}

func (s *solver) newEstimate(vars []poly.Var) *estimate {
	n := s.field.Len()
	return &estimate{solver: s, vars: vars, values: make([]float64, n), known: make([]bool, n)}
}

// at gives the variables new values, and forgets all that followed from the earlier ones.
func (e *estimate) at(values []float64) *estimate {
	clear(e.known)
	for i, v := range e.vars {
		e.values[v], e.known[v] = values[i], true
	}
	return e
}

// symbol returns the value of v, which is NaN where it is not defined.
func (e *estimate) symbol(v poly.Var) float64 {
	if e.known[v] {
		return e.values[v]
	}
	s, x := e.solver.field.Symbol(v), math.NaN()
	switch {
	case s.Op == ast.OpPi:
		x = math.Pi
	case s.Op == ast.OpPow:
		x = math.Pow(e.quotient(s.Args[0]), e.quotient(s.Args[1]))
	case operator.Unary(s.Op) != nil:
		x = operator.Unary(s.Op)(e.quotient(s.Args[0]))
	}
	e.values[v], e.known[v] = x, true
	return x
}

// These are charged for a term with exact coefficients, for one with rounded ones, and for a quantity.
const (
	exactTermCost budget.Work = 150
	floatTermCost budget.Work = 30
	quantityCost  budget.Work = 50
)

func (e *estimate) quotient(x poly.Frac) float64 {
	e.solver.meter.Spend(exactTermCost.Times(x.Len()))
	num, _ := x.Num().EvalFloat(e.symbol)
	den, _ := x.Den().EvalFloat(e.symbol)
	return num / den
}

type floatTerm struct {
	coefficient float64
	powers      []poly.Power
}

// maxCoefficientBits leaves most of the range of a float64 to the powers.
const maxCoefficientBits = 400

// roundedTerms returns those of p, or of a positive multiple of p if the coefficients would overflow.
func roundedTerms(p poly.Poly) []floatTerm {
	longest := 0
	for _, t := range p.Terms() {
		longest = max(longest, t.Coef.BitLen())
	}
	shift := max(longest-maxCoefficientBits, 0)
	return mapSlice(p.Terms(), func(t poly.Term) floatTerm {
		x := new(big.Float).SetInt(t.Coef)
		coefficient, _ := x.SetMantExp(x, -shift).Float64()
		return floatTerm{coefficient, t.Powers}
	})
}

// maxRepeatedProduct is the highest power for which multiplying is quicker than math.Pow.
const maxRepeatedProduct = 8

// relative returns the value of q over the total size of its terms, which lies between -1 and 1.
func (e *estimate) relative(q *quantity) float64 {
	if q.floatTerms == nil {
		q.floatTerms = roundedTerms(q.poly)
	}
	e.solver.meter.Spend(quantityCost + floatTermCost.Times(len(q.floatTerms)))
	var sum, size float64
	for _, t := range q.floatTerms {
		product := t.coefficient
		for _, power := range t.powers {
			x := e.symbol(power.Var)
			if power.Exp > maxRepeatedProduct {
				product *= math.Pow(x, float64(power.Exp))
				continue
			}
			for range power.Exp {
				product *= x
			}
		}
		sum += product
		size += math.Abs(product)
	}
	if size == 0 {
		return 0
	}
	return sum / size
}

// noise is the relative value below which rounding may have decided a sign.
const noise = 1e-11

// sign returns the sign of q, or any sign if that is not clear.
func (e *estimate) sign(q *quantity) field.Signs {
	switch x := e.relative(q); {
	case x > noise:
		return field.Positive
	case x < -noise:
		return field.Negative
	}
	return field.AnySign
}

// undefinedShortfall is that of an atom without a value. It is worse than that of any with one.
const undefinedShortfall = 2

// shortfall measures how far f is from holding. It is 0 where f seems to hold. A conjunction falls
// short by the sum of its parts, and a disjunction by the least of them.
func (e *estimate) shortfall(f *formula) float64 {
	total := 0.0
	switch f.kind {
	case kindAtom:
		x, sign := e.relative(f.quantity), field.Zero
		switch {
		case math.IsNaN(x):
			return undefinedShortfall
		case x > 0:
			sign = field.Positive
		case x < 0:
			sign = field.Negative
		}
		if f.signs&sign == 0 {
			return math.Abs(x) + noise
		}
	case kindAnd:
		for _, part := range f.parts {
			total += e.shortfall(part)
		}
	case kindOr:
		total = math.Inf(1)
		for i := 0; i < len(f.parts) && total > 0; i++ {
			total = min(total, e.shortfall(f.parts[i]))
		}
	default:
	}
	return total
}

// screeningSamples is the number of samples that are tried before the prover is asked.
const screeningSamples = 16

// holdsAtSample reports whether f clearly holds at one of a few samples, so that no proof need be tried.
func (s *solver) holdsAtSample(f *formula) bool {
	e := s.newEstimate(s.variablesOf(f))
	for n := range screeningSamples {
		values := mapSlice(e.vars, func(v poly.Var) float64 { return field.Draw(s.field.Symbol(v).Range, v, n) })
		if f.truth(e.at(values).sign) == yes {
			return true
		}
	}
	return false
}
