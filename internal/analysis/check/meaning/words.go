package meaning

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/structure"
	"epic/internal/phrase"
	"epic/internal/symbolic/decide"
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
	switch op := e.Op(); {
	case IsList(e, "equilibria"):
		return s.fail(`a list of equilibria is judged only as a whole claim, or joined with "and"`)
	case IsList(e, "eigenvalues"):
		return s.compareEigenvalues(e)
	case (op == ast.OpEq || op == ast.OpAbout) && derivation.IsMatrix(e.Arg(0)):
		return s.compareMatrices(e)
	case op == ast.OpWord && len(e.Args()) > 0 && derivation.IsMatrix(e.Arg(0)):
		return s.ofMatrix(e)
	case op == ast.OpDiff:
		return s.diff(e.Arg(0), e.Arg(1))
	}
	args := make([]*ast.Expr, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = s.words(arg, known)
	}
	switch row, column, isEntry := derivation.AsEntry(e); {
	case isEntry:
		return s.entry(row, column)
	case e.Op() == ast.OpRate:
		return s.rate(e.Name())
	case e.Op() == ast.OpAbout:
		return RoundsTo(args[0], args[1])
	case e.Op() == ast.OpWord:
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
		return trace(s.systemJacobian())
	case "det":
		return determinant(s.systemJacobian())
	case "charpoly":
		return s.characteristic(args[0])
	case "equilibrium":
		return ast.And(areZero(s.changes()), s.keepsReducingTotals())
	case "feasible":
		return s.feasible()
	case "conserved":
		return s.conservedEverywhere(args[0])
	case wordUnchanging:
		return Equals(s.drift(args[0]), ast.Int(0))
	case wordDrift:
		return s.drift(args[0])
	case "solution":
		return areZero(s.residuals())
	}
	return s.atRealPoint(s.spectral(decide.Spectral(word)))
}

// The words that no user can write.
const (
	wordUnchanging = "unchanging"
	wordDrift      = "drift"
)

// Unchanging returns the condition that e does not change at the present state.
func Unchanging(e *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, wordUnchanging, e) }

// IsUnchanging reports whether Unchanging made a condition.
func IsUnchanging(e *ast.Expr) bool { return e.IsWord(wordUnchanging) }

// DriftOf returns the rate of e along solutions, or its change in one step.
func DriftOf(e *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, wordDrift, e) }

// conservedEverywhere returns the condition on the parameters that e changes at no state.
func (s *Scope) conservedEverywhere(e *ast.Expr) *ast.Expr {
	if len(s.coordinates) > 0 || s.Claim.Given != nil && slices.ContainsFunc(ast.Conjuncts(s.Claim.Given), s.PicksStates) {
		return s.fail(`with a point or a given on compartments, conserved(…) is judged only as a whole claim, or joined with "and"`)
	}
	rate := s.place(s.drift(e))
	variables := s.variables()
	for i, v := range variables {
		variables[i].State = v.State || v.Name == "t"
	}
	condition, ok := decide.Vanishing(s.Meter, variables, rate)
	if !ok {
		return s.fail(`the rate of %s is no quotient of polynomials, so conserved(…) is judged only as a whole claim`, e)
	}
	return condition
}

// PicksStates reports whether a condition may hold at some states and not at others.
func (s *Scope) PicksStates(condition *ast.Expr) (picks bool) {
	ast.Walk(condition, func(e *ast.Expr) bool {
		switch _, isCompartment := s.Structure.Index(e.Name()); {
		case e.IsWord("conserved") || e.IsWord("R0"):
			return false
		case e.Op() == ast.OpName && s.bodies[e.Name()] != nil:
			picks = picks || s.PicksStates(s.bodies[e.Name()])
		default:
			picks = picks || e.Op() == ast.OpWord || e.Op() == ast.OpRate || e.Op() == ast.OpTime || isCompartment && e.Op() != ast.OpInitial
		}
		return !picks
	})
	return picks
}

// atRealPoint returns a condition that is also false where the point is not real.
func (s *Scope) atRealPoint(condition *ast.Expr) *ast.Expr {
	for _, c := range s.point.Coordinates {
		if x := ast.Name(c.Name); s.coordinates[c.Name] != nil && decide.MayBeUnreal(s.coordinates[c.Name]) {
			condition = ast.And(Equals(x, x), condition)
		}
	}
	if decide.MayBeUnreal(condition) || condition.Op() == ast.OpAnd {
		return decide.Real(condition)
	}
	return condition
}

// RoundsTo returns the condition that e rounds to a numeral.
func RoundsTo(e, numeral *ast.Expr) *ast.Expr {
	lo, hi := roundingBounds(numeral)
	return ast.And(ast.New(ast.OpGe, e, ast.Number(lo)), ast.New(ast.OpLe, e, ast.Number(hi)))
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
	if numeral.Op() == ast.OpDiv { // a report gives an eigenvalue as a fraction where it is one
		lo, hi = roundingBounds(numeral.Arg(0))
		x := new(big.Rat).Quo(lo.Add(lo, hi), hi.Add(numeral.Arg(1).Value(), numeral.Arg(1).Value()))
		half := new(big.Rat).Mul(new(big.Rat).Abs(x), big.NewRat(1, 1e10))
		return new(big.Rat).Sub(x, half), new(big.Rat).Add(x, half)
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
		if s.Structure.IsCounter(i) || slices.Contains(s.reduced.removed, i) {
			continue
		}
		if changes[i] = structure.WithoutDelays(s.inline(rate)); s.Model.Discrete {
			changes[i] = ast.Sub(changes[i], ast.Name(s.Model.Compartments[i].Name))
		}
	}
	return changes
}

// keepsReducingTotals returns the condition that the point lies in the reduced system at all.
func (s *Scope) keepsReducingTotals() *ast.Expr {
	var conditions []*ast.Expr
	for _, c := range s.sums {
		if s.fixes(c.sum) && slices.ContainsFunc(s.reduced.removed, func(i int) bool { return c.weights[i].Sign() != 0 }) {
			conditions = append(conditions, Equals(c.sum, c.total))
		}
	}
	return ast.And(conditions...)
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
			conditions = append(conditions, Equals(x, x), c.Range.Condition(x))
		}
	}
	for _, c := range s.sums {
		if room := s.roomIn(c); room != nil {
			conditions = append(conditions, ast.New(ast.OpGe, room, ast.Int(0)))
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

// roomIn returns what the point leaves of a total for the members that it does not give. It is nil
// unless the point gives some and not all, and the others cannot be negative.
func (s *Scope) roomIn(c sum) *ast.Expr {
	room, missing := c.total, s.missing(c.sum)
	for i, x := range s.Model.Compartments {
		if s.Gives(x.Name) {
			room = ast.Sub(room, ast.Mul(ast.Number(c.weights[i]), ast.Name(x.Name)))
		} else if c.weights[i].Sign() < 0 || c.weights[i].Sign() > 0 && field.SignsIn(x.Range)&field.Negative != 0 {
			return nil
		}
	}
	if len(missing) == 0 || len(missing) == len(ast.Names(c.sum)) {
		return nil
	}
	return room
}
