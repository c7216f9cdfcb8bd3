package meaning

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/model/structure"
	"epic/internal/phrase"
	"epic/internal/symbolic/field"
)

// expand writes out the words and the definitions of e. The compartments remain.
func (s *Scope) expand(e *ast.Expr) *ast.Expr { return s.inline(s.words(e, map[*ast.Expr]*ast.Expr{})) }

func (s *Scope) words(e *ast.Expr, known map[*ast.Expr]*ast.Expr) *ast.Expr {
	if known[e] == nil {
		known[e] = s.word(e, known)
	}
	return known[e]
}

func (s *Scope) word(e *ast.Expr, known map[*ast.Expr]*ast.Expr) *ast.Expr {
	if IsList(e, "equilibria") {
		return s.fail(`a list of equilibria is judged only as a whole claim, or joined with "and"`)
	}
	args := make([]*ast.Expr, len(e.Args()))
	for i, arg := range e.Args() {
		if args[i] = arg; i > 0 || !IsList(e, "jacobian") && !IsList(e, "eigenvalues") {
			args[i] = s.words(arg, known)
		}
	}
	switch op := e.Op(); {
	case IsList(e, "jacobian"):
		return s.jacobianEquals(args[1].Args())
	case IsList(e, "eigenvalues"):
		return s.eigenvaluesEqual(args[1].Args())
	case op == ast.OpRate:
		return s.rate(e.Name())
	case op == ast.OpDiff:
		return s.diff(args[0], args[1], !ast.Has(e.Arg(0), ast.OpRate))
	case op == ast.OpAbout:
		lo, hi := roundingBounds(args[1])
		return ast.And(ast.New(ast.OpGe, args[0], ast.Number(lo)), ast.New(ast.OpLe, args[0], ast.Number(hi)))
	case op == ast.OpWord:
		return s.named(e.Name(), args)
	case slices.Equal(args, e.Args()):
		return e
	}
	return ast.Named(e.Op(), e.Name(), args...)
}

func (s *Scope) named(word string, args []*ast.Expr) *ast.Expr {
	switch word {
	case "R0":
		return s.reproductionNumber()
	case "trace":
		trace := ast.Int(0)
		for i, row := range s.fullJacobian() {
			trace = ast.Add(trace, row[i])
		}
		return trace
	case "det":
		return s.withSign(decide.Coefficients(s.fullJacobian())[0], true)
	case "charpoly":
		z, sum := s.variable(decide.Variable{Name: args[0].Name()}), ast.Int(0)
		for power, k := range decide.Coefficients(s.linearisation(false)) {
			sum = ast.Add(sum, ast.Mul(k, ast.Pow(z, ast.Int(int64(power)))))
		}
		return s.withSign(sum, s.Flipped)
	case "equilibrium":
		return areZero(s.changes())
	case "feasible":
		return s.feasible()
	case "conserved":
		return Equals(s.drift(args[0]), ast.Int(0))
	case "solution":
		return areZero(s.residuals())
	}
	if s.Structure.Timed {
		s.fail("the rates depend on t, so eigenvalues say nothing about stability")
	}
	return decide.Spectral(word).Of(s.linearisation(true))
}

// withSign multiplies e by (-1)^n if flip is set.
func (s *Scope) withSign(e *ast.Expr, flip bool) *ast.Expr {
	if flip && len(s.rates)%2 == 1 {
		return ast.Neg(e)
	}
	return e
}

func areZero(values []*ast.Expr) *ast.Expr {
	var conditions []*ast.Expr
	for _, e := range values {
		if e != nil {
			conditions = append(conditions, Equals(e, ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}

// roundingBounds returns the least and the greatest number that round to a numeral, which may be negated.
func roundingBounds(numeral *ast.Expr) (lo, hi *big.Rat) {
	if numeral.Op() == ast.OpNeg {
		lo, hi = roundingBounds(numeral.Arg(0))
		return hi.Neg(hi), lo.Neg(lo)
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(numeral.String()), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	scale, _ := strconv.Atoi(exponent) // 0 if there is none
	half, _ := new(big.Rat).SetString("5e" + strconv.Itoa(scale-len(decimals)-1))
	return new(big.Rat).Sub(numeral.Value(), half), new(big.Rat).Add(numeral.Value(), half)
}

// changes returns what is zero at an equilibrium. It is nil for a counter, which may go on counting.
func (s *Scope) changes() []*ast.Expr {
	s.noteCounters()
	changes := make([]*ast.Expr, len(s.rates))
	for i, rate := range s.rates {
		if s.Structure.IsCounter(i) {
			continue
		}
		if changes[i] = structure.WithoutDelays(s.inline(rate)); s.Model.Discrete {
			changes[i] = ast.Sub(changes[i], ast.Name(s.Model.Compartments[i].Name))
		}
	}
	return changes
}

func (s *Scope) noteCounters() {
	if counters := s.Structure.Names(s.Structure.Counters); len(counters) > 0 {
		s.caution(phrase.SetAside(counters))
	}
}

// Changes returns, spelled out, each rate or in discrete time each change in one step, but a counter's.
func (s *Scope) Changes() []*ast.Expr { return s.placeAll(s.changes()) }

// Residuals returns, spelled out, by how much the point misses each equation. It is nil for a
// compartment that the point does not give.
func (s *Scope) Residuals() []*ast.Expr { return s.placeAll(s.residuals()) }

// Drift returns, spelled out, the rate of e along solutions, or its change in one step.
func (s *Scope) Drift(e *ast.Expr) *ast.Expr { return s.place(s.drift(s.expand(e))) }

func (s *Scope) placeAll(all []*ast.Expr) []*ast.Expr {
	placed := make([]*ast.Expr, len(all))
	for i, e := range all {
		if e != nil {
			placed[i] = s.place(e)
		}
	}
	return placed
}

func (s *Scope) feasible() *ast.Expr {
	var conditions []*ast.Expr
	for _, c := range s.Model.Compartments {
		if x := ast.Name(c.Name); s.Gives(c.Name) {
			// The equation is there for a compartment that need only be real.
			conditions = append(conditions, Equals(x, x), decide.Within(x, c.Range))
		}
	}
	for _, assumption := range slices.Concat(s.Model.Assumptions, s.Assumptions) {
		if s.constrainsPoint(assumption) {
			conditions = append(conditions, assumption)
		}
	}
	if len(conditions) == 0 {
		return field.Truth(true)
	}
	return decide.Real(ast.And(conditions...))
}

func (s *Scope) jacobianEquals(rows []*ast.Expr) *ast.Expr {
	jacobian := s.fullJacobian()
	if len(rows) != len(jacobian) || len(rows[0].Args()) != len(jacobian) {
		return field.Truth(false)
	}
	var conditions []*ast.Expr
	for i, row := range rows {
		for j, entry := range row.Args() {
			conditions = append(conditions, Equals(jacobian[i][j], entry))
		}
	}
	return ast.And(conditions...)
}

// OmitsZeros reports whether a list of so many eigenvalues is one without those of the conserved sums.
func (s *Scope) OmitsZeros(count int) bool {
	return count != len(s.rates) && count == len(s.Structure.Kept())
}

// eigenvaluesEqual compares the characteristic polynomial with the product of z - each value.
func (s *Scope) eigenvaluesEqual(values []*ast.Expr) *ast.Expr {
	m := s.linearisation(s.OmitsZeros(len(values)))
	if len(values) != len(m) {
		return field.Truth(false)
	}
	product := []complexExpr{{ast.Int(1), ast.Int(0)}}
	for _, value := range values {
		root := s.asComplex(s.inline(value))
		product = append([]complexExpr{{ast.Int(0), ast.Int(0)}}, product...)
		for power := range len(product) - 1 {
			product[power] = product[power].minus(root.times(product[power+1]))
		}
	}
	var conditions []*ast.Expr
	for power, k := range slices.Backward(decide.Coefficients(m)[:len(m)]) {
		conditions = append(conditions, Equals(k, product[power].re))
		if !product[power].im.IsInt(0) {
			conditions = append(conditions, Equals(product[power].im, ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}
