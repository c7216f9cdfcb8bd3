package threshold

// A critical value of a parameter p is one at which the reproduction number R crosses 1. Where R has a
// formula, the numerator of R - 1 is mostly a polynomial in p, whose roots are all the candidates.
// Otherwise the range of p is scanned. With values, each candidate is confirmed on both of its sides.

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/numeric/roots"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

const (
	// closeness is how near to 1 the number must come at a critical value. It allows for the error of a
	// root that was found as an eigenvalue.
	closeness = 1e-6
	// modelCloseness is the same where the number is found afresh from the model, with a numerical state.
	modelCloseness = 10 * closeness
	// sideStep is how far to each side of a critical value the number is tested, relative to that value.
	sideStep = 1e-6
)

// criticalValues returns where the number crosses 1, and whether those are all the places.
func (st *study) criticalValues(p poly.Var) (found []CriticalValue, complete bool) {
	if st.hasFormula {
		// If this runs out, a scan gives the values.
		_ = st.field.Meter.Try(formulaWork, func() { found, complete = st.solve(p) })
	}
	if !complete && found == nil && st.values != nil {
		found = st.scan(p)
	}
	reachable := slices.DeleteFunc(slices.Clone(found), func(c CriticalValue) bool { return !st.isReachable(p, c) })
	return reachable, complete && len(reachable) == len(found)
}

// isReachable reports whether the model itself crosses 1 at a critical value. A formula may do so at a
// state that is no longer feasible there, or with more susceptible than there are people.
func (st *study) isReachable(p poly.Var, c CriticalValue) bool {
	if c.Value == nil || !st.number.Valued {
		return true
	}
	compartment := slices.Index(st.system.States, p)
	for _, population := range st.system.Populations() {
		if population.Size == nil || !slices.Contains(population.Members, compartment) {
			continue
		}
		if size, ok := st.system.Value(population.Size); ok && c.Value.Float > size.Float {
			return false
		}
	}
	afresh := st.number.With(st.strain, st.field.Symbol(p).Name, c.Value.Float)
	return math.Abs(afresh-1) < modelCloseness
}

// solve finds the critical values among the roots of a polynomial in p, or in one exponential of p.
func (st *study) solve(p poly.Var) (found []CriticalValue, complete bool) {
	excess, isExact := st.excess(p)
	unknowns := slices.DeleteFunc(excess.Num().Vars(), func(v poly.Var) bool { return !st.dependsOn(v, p) })
	if len(unknowns) != 1 {
		return nil, false
	}
	unknown := unknowns[0]
	isLinear := excess.Num().Degree(unknown) == 1
	switch {
	case unknown != p && isLinear:
		return st.solveExponential(excess.Num(), unknown, p), false
	case unknown == p && st.values != nil:
		return st.solveAtValues(excess.Num(), isExact, p)
	case unknown == p && isLinear && isExact:
		return st.solveWithoutValues(excess, p), true
	}
	return nil, false
}

// excess returns R - 1, or a power of R less 1, with the abbreviations that hold p written out. Where a
// square root hides p it is eliminated, and then the result is not exact: it only has the same zeros,
// among others.
func (st *study) excess(p poly.Var) (x poly.Frac, isExact bool) {
	f := st.field
	x, isExact = f.Minus(field.Of(st.strain.Threshold), field.Int(1)), true
	for {
		v, found := st.lastHiding(x, p)
		if !found {
			return x, isExact
		}
		isDefined := true
		switch symbol := f.Symbol(v); {
		case symbol.Kind == field.Alias:
			x, isDefined = f.SubstFrac(x, v, symbol.Def)
		case symbol.Kind == field.Plain:
			x, isDefined = f.SubstFrac(x, v, st.starts[v])
		case x.Num().Has(v):
			x, isExact = f.Resultant(x.Num(), symbol.Minimal, v).Frac(), false
		default:
			x, isExact = x.Num().Frac(), false
		}
		if !isDefined {
			return poly.Frac{}, false
		}
	}
}

// lastHiding returns the last symbol of x that depends on p and can be written out. A symbol refers only
// to earlier ones, so to take the last first meets each once.
func (st *study) lastHiding(x poly.Frac, p poly.Var) (poly.Var, bool) {
	for _, v := range slices.Backward(x.Vars()) {
		if v != p && st.field.Symbol(v).Kind != field.Opaque && st.dependsOn(v, p) {
			return v, true
		}
	}
	return 0, false
}

// solveAtValues confirms each real root of a polynomial in p. The root of a linear factor gets its formula.
func (st *study) solveAtValues(excess poly.Poly, isExact bool, p poly.Var) (found []CriticalValue, complete bool) {
	_, factors := st.field.Factor(excess)
	complete = true
	for _, factor := range factors {
		candidates, ok := st.realRoots(factor.Poly.Coeffs(p))
		if !ok {
			return nil, false
		}
		for _, x := range candidates {
			c, crosses := st.confirm(p, x)
			if !crosses {
				// Rounding may hide a crossing at a true root of R = 1.
				mayHide := st.isInRange(p, x) && (isExact || math.Abs(st.numberAt(p, x)-1) < closeness)
				complete = complete && !mayHide
				continue
			}
			if factor.Poly.Degree(p) == 1 {
				c.Quantity = quantity(st.system, st.write(eliminate.Isolate(st.field, factor.Poly, p)))
			}
			found = append(found, c)
		}
	}
	if slices.ContainsFunc(found, func(c CriticalValue) bool { return c.Value == nil }) {
		return nil, false
	}
	slices.SortFunc(found, func(a, b CriticalValue) int { return cmp.Compare(a.Value.Float, b.Value.Float) })
	return slices.CompactFunc(found, func(a, b CriticalValue) bool { return a.Value.Float == b.Value.Float }), complete
}

// solveWithoutValues solves an excess that is linear in p. There is no critical value if the solution
// never has a sign that p may have.
func (st *study) solveWithoutValues(excess poly.Frac, p poly.Var) []CriticalValue {
	f := st.field
	x := f.Tidy(eliminate.Isolate(f, excess.Num(), p))
	if f.SignOf(x)&f.VarSigns(p) == 0 {
		return nil
	}
	c := CriticalValue{Quantity: quantity(st.system, st.write(x))}
	slope := f.Sign(excess.Num().Coeffs(p)[1]).Times(f.Sign(excess.Den()))
	switch {
	case slope.Within(field.NonNegative):
		c.Safe = Below
	case slope.Within(field.NonPositive):
		c.Safe = Above
	}
	return []CriticalValue{c}
}

// solveExponential solves an equation that is linear in v, if v is exp(rate*p), as a chance to survive a delay is.
func (st *study) solveExponential(equation poly.Poly, v, p poly.Var) []CriticalValue {
	f := st.field
	if f.Symbol(v).Op != ast.OpExp || equation.Coeffs(v)[0].IsZero() {
		return nil
	}
	rate := f.Over(f.Expand(f.Symbol(v).Args[0]), field.Of(p))
	if slices.ContainsFunc(rate.Vars(), func(u poly.Var) bool { return st.dependsOn(u, p) }) {
		return nil
	}
	level := eliminate.Isolate(f, equation, v)
	if rate.Num().LeadSign() < 0 {
		level, rate = level.Inv(), rate.Neg()
	}
	formula := ast.Div(ast.New(ast.OpLn, f.Write(f.Tidy(level))), f.Write(rate))
	q := quantity(st.system, formula)
	if st.values == nil {
		return []CriticalValue{{Quantity: q}}
	}
	if q.Value != nil {
		if confirmed, ok := st.confirm(p, q.Value.Float); ok {
			return []CriticalValue{{Quantity: q, Safe: confirmed.Safe}}
		}
	}
	return nil
}

// write also tries the form 1 - x, in which a share that must be reached is usually given.
func (st *study) write(x poly.Frac) *ast.Expr {
	f := st.field
	x = f.Tidy(x)
	plain := f.Write(x)
	if rest := f.Tidy(f.Minus(field.Int(1), x)); rest.Len() < x.Len() {
		if share := ast.Sub(ast.Int(1), f.Write(rest)); field.Size(share) <= field.Size(plain) {
			return share
		}
	}
	return plain
}

// realRoots returns those of a polynomial at the values, as eigenvalues of its companion matrix. The
// coefficients k run from the constant term up.
func (st *study) realRoots(k []poly.Poly) ([]float64, bool) {
	for len(k) > 1 && !st.values.Sign(k[len(k)-1]).Strict() {
		k = k[:len(k)-1]
	}
	n := len(k) - 1
	if n < 1 {
		return nil, true
	}
	companion := make([]float64, n*n)
	for j := range n {
		companion[j] = -st.values.Of(k[n-1-j].Frac()) / st.values.Of(k[n].Frac())
		if j > 0 {
			companion[j*n+j-1] = 1
		}
	}
	eigenvalues, err := spectrum.Eigenvalues(n, companion)
	var found []float64
	for _, z := range eigenvalues {
		if imag(z) == 0 {
			found = append(found, real(z))
		}
	}
	return found, err == nil
}

func (st *study) isInRange(p poly.Var, x float64) bool {
	value := new(big.Rat).SetFloat64(x)
	return value != nil && st.field.Symbol(p).Range.Contains(value)
}

// confirm reports whether x is in the range of p, and the number passes through 1 there.
func (st *study) confirm(p poly.Var, x float64) (CriticalValue, bool) {
	isOne := st.isInRange(p, x) && math.Abs(st.numberAt(p, x)-1) < closeness
	if !isOne {
		return CriticalValue{}, false
	}
	step := sideStep * cmp.Or(math.Abs(x), math.Abs(st.values.Var(p)), 1)
	below, above := st.numberAt(p, x-step)-1, st.numberAt(p, x+step)-1
	c := CriticalValue{Quantity: approximately(x), Safe: Above}
	if below < 0 {
		c.Safe = Below
	}
	return c, below*above < 0
}

// A scan goes up to scanReach times a parameter's value, and stays scanMargin inside the end of its range.
const scanReach, scanMargin = 1e9, 1e-9

// scanFactors are the multiples of a parameter's value at which a scan looks, most densely near that value.
var scanFactors = []float64{1 / scanReach, 1e-4, 1e-2, 0.1, 0.3, 1, 3, 10, 1e2, 1e4, scanReach}

// scan looks for changes of sign of R - 1 on a grid, and so may miss critical values.
func (st *study) scan(p poly.Var) []CriticalValue {
	excess := func(x float64) float64 { return st.numberAt(p, x) - 1 }
	grid := st.scanGrid(p)
	var found []CriticalValue
	previous := math.NaN()
	for i, x := range grid {
		here := excess(x)
		rises, falls := previous < 0 && here >= 0, previous > 0 && here <= 0
		previous = here
		if !rises && !falls {
			continue
		}
		if root, ok := roots.Brent(excess, grid[i-1], x); ok {
			if c, ok := st.confirm(p, root); ok {
				found = append(found, c)
			}
		}
	}
	return found
}

func (st *study) scanGrid(p poly.Var) []float64 {
	r, size := st.field.Symbol(p).Range, cmp.Or(math.Abs(st.values.Var(p)), 1)
	lo, hi := -size*scanReach, size*scanReach
	if r.Lo != nil {
		lo, _ = r.Lo.Float64()
	}
	if r.Hi != nil {
		hi, _ = r.Hi.Float64()
	}
	grid := []float64{hi - scanMargin*math.Abs(hi)}
	for _, factor := range scanFactors {
		grid = append(grid, size*factor, -size*factor)
	}
	grid = slices.DeleteFunc(grid, func(x float64) bool { return x <= lo || x >= hi })
	slices.Sort(grid)
	return grid
}
