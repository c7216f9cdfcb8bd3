package threshold

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/numeric/roots"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// critical returns where the number crosses 1, and whether those are all the places.
func (st *study) critical(p poly.Var) (crossings []CriticalValue, complete bool) {
	if st.strain.Closed {
		// If this runs out, a scan gives the values.
		_ = st.Field.Meter.Try(formulaWork, func() { crossings, complete = st.solve(p) })
	}
	if !complete && crossings == nil && st.base != nil {
		crossings = st.scan(p)
	}
	reachable := slices.DeleteFunc(slices.Clone(crossings), func(c CriticalValue) bool { return !st.isReachable(p, c) })
	return reachable, complete && len(reachable) == len(crossings)
}

// isReachable reports whether the model itself crosses 1 at a critical value. A formula may do so at a
// state that is no longer feasible there, or with more susceptible than there are people.
func (st *study) isReachable(p poly.Var, c CriticalValue) bool {
	if c.Value == nil || !st.number.Valued {
		return true
	}
	i := slices.Index(st.States, p)
	for _, population := range st.Populations() {
		if population.Size != nil && slices.Contains(population.Members, i) {
			if size, ok := st.Value(population.Size); ok && c.Value.Float > size.Float {
				return false
			}
		}
	}
	return math.Abs(st.number.With(st.strain, st.Field.Symbol(p).Name, c.Value.Float)-1) < 10*closeness
}

// solve finds the crossings among the roots of a polynomial in p, or in one exponential of p.
func (st *study) solve(p poly.Var) (crossings []CriticalValue, complete bool) {
	f := st.Field
	excess, isExact := st.excess(p)
	unknowns := slices.DeleteFunc(excess.Num().Vars(), func(v poly.Var) bool { return !st.dependsOn(v, p) })
	if len(unknowns) != 1 || unknowns[0] != p && excess.Num().Degree(unknowns[0]) > 1 {
		return nil, false
	}
	if unknowns[0] != p {
		return st.solveExponential(excess.Num(), unknowns[0], p), false
	}
	if st.base == nil {
		if !isExact || excess.Num().Degree(p) > 1 {
			return nil, false
		}
		return st.generic(excess, p), true
	}
	_, factors := f.Factor(excess.Num())
	complete = true
	for _, factor := range factors {
		k := factor.Poly.Coeffs(p)
		candidates, ok := st.realRoots(k)
		if !ok {
			return nil, false
		}
		for _, x := range candidates {
			if c, ok := st.crossing(p, x); ok {
				if len(k) == 2 {
					c.Quantity = quantity(st.System, st.write(f.Quo(k[0].Neg(), k[1])))
				}
				crossings = append(crossings, c)
			} else if st.inRange(p, x) && (isExact || math.Abs(st.at(p, x)-1) < closeness) {
				complete = false // rounding may hide a crossing here
			}
		}
	}
	if slices.ContainsFunc(crossings, func(c CriticalValue) bool { return c.Value == nil }) {
		return nil, false
	}
	slices.SortFunc(crossings, func(a, b CriticalValue) int { return cmp.Compare(a.Value.Float, b.Value.Float) })
	return slices.CompactFunc(crossings, func(a, b CriticalValue) bool { return a.Value.Float == b.Value.Float }), complete
}

// excess returns the number less 1, with p in plain sight. Where a square root hides p it is
// eliminated, and then the result is not exact: it only has the same zeros, among others.
func (st *study) excess(p poly.Var) (x poly.Frac, isExact bool) {
	f := st.Field
	x, isExact = f.Minus(field.Of(st.strain.Threshold), field.Int(1)), true
	for {
		vars := x.Vars()
		k := len(vars) - 1
		for k >= 0 && (vars[k] == p || f.Symbol(vars[k]).Kind == field.Opaque || !st.dependsOn(vars[k], p)) {
			k--
		}
		if k < 0 {
			return x, isExact
		}
		v, ok := vars[k], true
		switch symbol := f.Symbol(v); {
		case symbol.Kind == field.Alias:
			x, ok = f.SubstFrac(x, v, symbol.Def)
		case symbol.Kind == field.Plain:
			x, ok = f.SubstFrac(x, v, st.follows[v])
		case x.Num().Has(v):
			x, isExact = f.Resultant(x.Num(), symbol.Minimal, v).Frac(), false
		default:
			x, isExact = x.Num().Frac(), false
		}
		if !ok {
			return poly.Frac{}, false
		}
	}
}

// write also tries the form 1 - x, in which a share that must be reached is usually given.
func (st *study) write(x poly.Frac) *ast.Expr {
	f := st.Field
	x = f.Tidy(x)
	plain := f.Write(x)
	if rest := f.Tidy(f.Minus(field.Int(1), x)); rest.Len() < x.Len() {
		if share := ast.Sub(ast.Int(1), f.Write(rest)); field.Size(share) <= field.Size(plain) {
			return share
		}
	}
	return plain
}

// generic solves a linear excess without values. There is no crossing if that is never in range.
func (st *study) generic(excess poly.Frac, p poly.Var) []CriticalValue {
	f := st.Field
	k := excess.Num().Coeffs(p)
	x := f.Tidy(f.Quo(k[0].Neg(), k[1]))
	if f.SignOf(x)&f.VarSigns(p) == 0 {
		return nil
	}
	c := CriticalValue{Quantity: quantity(st.System, st.write(x))}
	switch rise := f.Sign(k[1]).Times(f.Sign(excess.Den())); {
	case rise.Within(field.NonNegative):
		c.Safe = Below
	case rise.Within(field.NonPositive):
		c.Safe = Above
	}
	return []CriticalValue{c}
}

// solveExponential solves an equation that is linear in v, if v is the exponential of a line in p.
func (st *study) solveExponential(equation poly.Poly, v, p poly.Var) []CriticalValue {
	f, k := st.Field, equation.Coeffs(v)
	if f.Symbol(v).Op != ast.OpExp || k[0].IsZero() {
		return nil
	}
	rate := f.Over(f.Expand(f.Symbol(v).Args[0]), field.Of(p))
	if slices.ContainsFunc(rate.Vars(), func(u poly.Var) bool { return st.dependsOn(u, p) }) {
		return nil
	}
	level := f.Quo(k[0].Neg(), k[1])
	if rate.Num().LeadSign() < 0 {
		level, rate = level.Inv(), rate.Neg()
	}
	c := CriticalValue{Quantity: quantity(st.System, ast.Div(ast.New(ast.OpLn, f.Write(f.Tidy(level))), f.Write(rate)))}
	if st.base == nil {
		return []CriticalValue{c}
	}
	if c.Value != nil {
		if confirmed, ok := st.crossing(p, c.Value.Float); ok {
			return []CriticalValue{{c.Quantity, confirmed.Safe}}
		}
	}
	return nil
}

// realRoots returns those of a polynomial at the values, as eigenvalues of its companion matrix.
func (st *study) realRoots(k []poly.Poly) ([]float64, bool) {
	for len(k) > 1 && !st.base.Sign(k[len(k)-1]).Strict() {
		k = k[:len(k)-1]
	}
	n := len(k) - 1
	if n < 1 {
		return nil, true
	}
	companion := make([]float64, n*n)
	for j := range n {
		companion[j] = -st.base.Of(k[n-1-j].Frac()) / st.base.Of(k[n].Frac())
		if j > 0 {
			companion[j*n+j-1] = 1
		}
	}
	values, err := spectrum.Eigenvalues(n, companion)
	var found []float64
	for _, z := range values {
		if imag(z) == 0 {
			found = append(found, real(z))
		}
	}
	return found, err == nil
}

func (st *study) inRange(p poly.Var, x float64) bool {
	exact := new(big.Rat).SetFloat64(x)
	return exact != nil && st.Field.Symbol(p).Range.Contains(exact)
}

// closeness is how near to 1 the number must come at a critical value.
const closeness = 1e-6

// crossing confirms that x is in range, and that the number passes through 1 there.
func (st *study) crossing(p poly.Var, x float64) (CriticalValue, bool) {
	if !st.inRange(p, x) || !(math.Abs(st.at(p, x)-1) < closeness) {
		return CriticalValue{}, false
	}
	step := 1e-6 * cmp.Or(math.Abs(x), math.Abs(st.base.Var(p)), 1)
	below, above := st.at(p, x-step)-1, st.at(p, x+step)-1
	c := CriticalValue{approximately(x), Above}
	if below < 0 {
		c.Safe = Below
	}
	return c, below*above < 0
}

// scanFactors are the multiples of a lever's value at which a scan looks.
var scanFactors = []float64{1e-9, 1e-4, 1e-2, 0.1, 0.3, 1, 3, 10, 1e2, 1e4, 1e9}

// scan looks for changes of sign on a grid, and so may miss crossings.
func (st *study) scan(p poly.Var) []CriticalValue {
	r, size := st.Field.Symbol(p).Range, cmp.Or(math.Abs(st.base.Var(p)), 1)
	lo, hi := -size*1e9, size*1e9
	if r.Lo != nil {
		lo, _ = r.Lo.Float64()
	}
	if r.Hi != nil {
		hi, _ = r.Hi.Float64()
	}
	grid := []float64{hi - 1e-9*math.Abs(hi)}
	for _, factor := range scanFactors {
		grid = append(grid, size*factor, -size*factor)
	}
	grid = slices.DeleteFunc(grid, func(x float64) bool { return x <= lo || x >= hi })
	slices.Sort(grid)
	excess := func(x float64) float64 { return st.at(p, x) - 1 }
	var crossings []CriticalValue
	previous := math.NaN()
	for i, x := range grid {
		here := excess(x)
		if previous < 0 && here >= 0 || previous > 0 && here <= 0 {
			if root, ok := roots.Brent(excess, grid[i-1], x); ok {
				if c, ok := st.crossing(p, root); ok {
					crossings = append(crossings, c)
				}
			}
		}
		previous = here
	}
	return crossings
}
