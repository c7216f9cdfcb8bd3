package reproduction

import (
	"maps"
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// This file proposes formulas for the disease-free state that floating point has chosen. It first solves
// the disease-free equations, and looks among the solutions for one with the right values. If there is
// none, it gives some compartments a name, such as S0, and solves for the others in terms of those.

// A candidate is formulas that may be those of the state of a reading.
type candidate struct {
	system   *exact.System
	point    exact.Point
	implicit []int         // the compartments whose value is only a name
	branch   *exact.Branch // the equilibria that the point is one of, or nil
}

// explicitStates returns the states that have a formula and the reading's values.
func (n *Number) explicitStates(s *exact.System) []candidate {
	start, ok := n.healthyStart(s)
	if !ok {
		return nil
	}
	switch n.Reading.Basis {
	case AtStart:
		return []candidate{{system: s, point: start}}
	case InProportions:
		return n.steadyProportions(s)
	case AtEquilibrium:
	}
	var found []candidate
	for _, b := range explicitBranches(s) {
		if point, ok := memberReached(s, b, start); ok && n.isState(s, point) {
			found = append(found, candidate{system: s, point: point, branch: &b})
		}
	}
	return found
}

// healthyStart returns the initial state without its infection, in the compartments' own symbols.
func (n *Number) healthyStart(s *exact.System) (exact.Point, bool) {
	start, r := exact.Point{}, s.PlainReader(nil)
	for i, e := range n.Reading.Structure.HealthyStart() {
		x, err := r.Read(e)
		if err != nil {
			return nil, false
		}
		start[s.States[i]] = x
	}
	return start, true
}

// explicitBranches returns the disease-free equilibria that have formulas, as far as they are in reach.
func explicitBranches(s *exact.System) []exact.Branch {
	var branches []exact.Branch
	meter := s.Field.Meter
	// Where the work runs out, names stand for the state.
	_ = meter.Try(meter.Left()/2, func() { branches, _, _ = s.Solve(exact.Search{Empty: s.Infected}) })
	var explicit []exact.Branch
	for _, b := range branches {
		if b.HasRoot() {
			b, _, _ = s.WithNamedRoot(b)
		}
		if !b.HasRoot() && s.IsEquilibrium(b.Point) {
			explicit = append(explicit, b)
		}
	}
	return explicit
}

// isState reports whether a point has the values of the reading's state. Counters may differ.
func (n *Number) isState(s *exact.System, point exact.Point) bool {
	values := slices.Clone(n.Reading.State)
	for i, v := range s.States {
		if !n.Reading.Structure.IsCounter(i) && !s.IsCounter(i) {
			values[i] = n.sample.Of(point[v])
		}
	}
	return allNear(values, n.Reading.State)
}

// memberReached returns the member of a branch that the start goes to without the infection. That is
// the one at which each sum that the disease-free rates conserve has its initial value.
func memberReached(s *exact.System, b exact.Branch, start exact.Point) (exact.Point, bool) {
	if len(b.Free) == 0 {
		return b.Point, true
	}
	f := s.Field
	// Each sum that is linear in the free compartments gives one equation, slopes*free = gaps.
	var slopes, gaps matrix.Matrix
	for _, weights := range diseaseFreeSums(s) {
		var gap poly.Frac // the sum on the branch, then its constant part, then that less the sum at the start
		for i, v := range s.States {
			gap = f.Plus(gap, f.Times(weights[i], b.Point[v]))
		}
		row := make([]poly.Frac, len(b.Free))
		for k, v := range b.Free {
			row[k] = f.FracDerivative(gap, v)
			gap = f.Minus(gap, f.Times(row[k], field.Of(v)))
		}
		isIndependent := len(f.NullSpace(append(slices.Clip(slopes), row))) < len(b.Free)-len(slopes)
		if !isIndependent || f.Varies(gap) || slices.ContainsFunc(row, f.Varies) {
			continue
		}
		for i, v := range s.States {
			gap = f.Minus(gap, f.Times(weights[i], start[v]))
		}
		slopes, gaps = append(slopes, row), append(gaps, []poly.Frac{gap.Neg()})
	}
	if len(slopes) < len(b.Free) {
		return nil, false
	}
	solved, ok := f.Solve(slopes, gaps)
	if !ok {
		return nil, false
	}
	free := exact.Point{}
	for k, v := range b.Free {
		free[v] = solved[k][0]
	}
	// A reader puts in all at once, as it must since the solution is in the same symbols.
	point, r := exact.Point{}, s.PlainReader(free)
	for v, x := range b.Point {
		value, err := r.Read(f.Write(x))
		if err != nil {
			return nil, false
		}
		point[v] = value
	}
	return point, true
}

// diseaseFreeSums returns the weights of sums that stay constant without the infection, those of
// susceptible compartments first. Unlike those of conserved sums, the weights may hold parameters. They are
// the null space of one equation for each product of compartments, which must cancel in the sum of the rates.
func diseaseFreeSums(s *exact.System) [][]poly.Frac {
	f, n := s.Field, len(s.States)
	empty := exact.Point{}
	for _, i := range s.Infected {
		empty[s.States[i]] = poly.Frac{}
	}
	r := s.PlainReader(empty)
	var equations matrix.Matrix
	rows := map[string][]poly.Frac{}
	row := func(key string) []poly.Frac {
		if rows[key] == nil {
			rows[key] = make([]poly.Frac, n)
			equations = append(equations, rows[key])
		}
		return rows[key]
	}
	row("") // A row of zeros gives the matrix its width, even if every rate is 0.
	for i := range n {
		rate, err := r.Read(s.Change(i))
		isPolynomial := err == nil && !f.Varies(rate.Den().Frac())
		if !isPolynomial || s.IsInfected(i) || s.IsCounter(i) {
			row("without " + strconv.Itoa(i))[i] = field.Int(1) // Its weight must be 0.
			continue
		}
		for _, group := range f.Expand(rate.Num().Frac()).Num().Collect(f.IsVarying) {
			den := f.Mul(rate.Den(), f.Expand(rate.Num().Frac()).Den())
			row(field.Monomial(group.Powers).Frac().Key())[i] = f.Quo(group.Coef, den)
		}
	}
	sums := f.NullSpace(equations)
	rank := func(weights []poly.Frac) int {
		if slices.ContainsFunc(s.Susceptible, func(i int) bool { return !weights[i].IsZero() }) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(sums, func(a, b []poly.Frac) int { return rank(a) - rank(b) })
	return sums
}

// steadyProportions returns the steady shares of a growing population. They are equilibria once its rate of growth
// is taken from every compartment, and that rate has a formula if it is the same for all who are present.
func (n *Number) steadyProportions(s *exact.System) []candidate {
	f := s.Field
	absent := exact.Point{}
	var present []int
	for i, x := range n.Reading.State {
		if x == 0 {
			absent[s.States[i]] = poly.Frac{}
		} else {
			present = append(present, i)
		}
	}
	var total, change poly.Frac
	r := s.PlainReader(absent)
	for _, i := range present {
		rate, err := r.Read(s.Change(i))
		if err != nil {
			return nil
		}
		total, change = f.Plus(total, field.Of(s.States[i])), f.Plus(change, rate)
	}
	growth := f.Over(f.Expand(change), total)
	if f.Varies(growth) {
		return nil
	}
	diluted := s.Diluted(growth)
	var found []candidate
	for _, b := range explicitBranches(diluted) {
		if len(b.Free) == 1 { // The size of the population is free, and nothing else.
			found = append(found, candidate{system: diluted, point: b.Point})
		}
	}
	return found
}

// namedStates returns the reading's equilibrium with a name, such as S0, for each value without a formula.
func (n *Number) namedStates(s *exact.System) []candidate {
	if n.Reading.Basis != AtEquilibrium {
		return nil
	}
	point := exact.Point{}
	for i, x := range n.Reading.State {
		if x == 0 {
			point[s.States[i]] = poly.Frac{}
		}
	}
	isOpen := func(i int) bool {
		_, known := point[s.States[i]]
		return !known
	}
	c := candidate{system: s, point: point}
	for len(point) < len(s.States) {
		if n.solveOne(s, point) {
			continue
		}
		// The susceptible come first, since it is their names that R0 needs.
		order := slices.Concat(s.Susceptible, s.All())
		i := order[slices.IndexFunc(order, isOpen)]
		point[s.States[i]] = field.Of(n.nameValue(s, i))
		c.implicit = append(c.implicit, i)
	}
	return []candidate{c}
}

// solveOne adds to a point one compartment whose own rate is linear in it, and gives it from those that
// the point has. It reports whether there was one.
func (n *Number) solveOne(s *exact.System, point exact.Point) bool {
	f, r := s.Field, s.Reader(maps.Clone(point))
	for i, v := range s.States {
		if _, known := point[v]; known {
			continue
		}
		rate, err := r.Read(s.Change(i))
		if err != nil || rate.Num().Degree(v) != 1 {
			continue
		}
		k := rate.Num().Coeffs(v)
		if x := f.Quo(k[0].Neg(), k[1]); !f.Varies(x) && near(n.sample.Of(x), n.Reading.State[i]) {
			point[v] = x
			return true
		}
	}
	return false
}

// namedDigits is how many digits of a value without a formula are sure.
const namedDigits = 12

// nameValue declares a symbol for the disease-free value of compartment i.
func (n *Number) nameValue(s *exact.System, i int) poly.Var {
	f, c, x := s.Field, s.Model.Compartments[i], n.Reading.State[i]
	symbol := field.Symbol{Name: f.FreshName(valueName(c.Name)), Range: c.Range, Typical: x}
	if n.Valued {
		digits := strconv.FormatFloat(x, 'g', namedDigits, 64)
		value, _ := new(big.Rat).SetString(digits) // any finite number reads
		symbol.Kind, symbol.Op, symbol.Expr = field.Opaque, ast.OpNumber, ast.Number(value)
		if x > 0 {
			symbol.Expr = ast.Literal(value, digits)
		}
	}
	v := f.Declare(symbol)
	n.sample.Set(v, x)
	return v
}

// valueName returns the usual name of a disease-free value, S0, unless that would read as another
// compartment's or as the reproduction number.
func valueName(compartment string) string {
	name := plainName(compartment)
	if last := name[len(name)-1]; name == "R" || '0' <= last && last <= '9' {
		return name + "_dfe"
	}
	return name + "0"
}
