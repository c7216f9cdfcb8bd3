package decide

// The matrix of a linear delay equation has entries with the factor exp(-tau*z), so det(z*I - m) has
// infinitely many roots. No formula in signs says where they lie. This file judges stability at one
// point, by counting the roots right of the imaginary axis with package quasi.

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/quasi"
)

// Lag returns exp(-tau*z), where z is an eigenvalue. It may stand in the matrix of [Spectral.Delayed] or of [Near].
func Lag(tau *ast.Expr) *ast.Expr { return word(wordLag, tau) }

// WithLags returns e with each [Lag] written out for a given z.
func WithLags(e, z *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch {
		case !node.IsWord(wordLag):
			return node
		case z.IsInt(0):
			return ast.Int(1)
		}
		return ast.New(ast.OpExp, ast.Neg(ast.Mul(z, node.Arg(0))))
	})
}

func hasLag(e *ast.Expr) bool {
	return ast.Contains(e, func(node *ast.Expr) bool { return node.IsWord(wordLag) })
}

// Delayed returns the condition that the roots of det(z*I - m) are Stable or Unstable. So many of
// them are known to be 0, and do not count.
func (s Spectral) Delayed(m Matrix, zeros int) *ast.Expr {
	return word(wordDelayed, m.Expr(), word(string(s)), ast.Int(int64(zeros)))
}

// A lag is the symbol that stands for exp(-tau*z).
type lag struct {
	tau    poly.Frac
	symbol poly.Var
}

// readLag returns the symbol of a [Lag], which it shares with all of the same delay.
func (c *compiler) readLag(e *ast.Expr) (poly.Frac, error) {
	s := c.solver
	tau, err := c.reader.Read(e.Arg(0))
	i := slices.IndexFunc(s.lags, func(l lag) bool { return l.tau.Equal(tau) })
	if i < 0 {
		i = len(s.lags)
		s.lags = append(s.lags, lag{tau, s.field.Declare(field.Symbol{Expr: e})})
	}
	return field.Of(s.lags[i].symbol), err
}

// clearances are the distances from the imaginary axis at which roots are counted, relative to their size.
var clearances = []float64{1e-3, 1e-6, 1e-9, 1e-12}

// delayedHolds evaluates a condition that [Spectral.Delayed] made. A root right of a line just right
// of the axis grows. If only the known zeros are right of a line just left of it, all others shrink.
func (ev evaluation) delayedHolds(e *ast.Expr) truth {
	p, ok := ev.quasiPolynomial(e.Arg(0))
	if !ok {
		return maybe
	}
	wantsStable, zeros := e.Arg(1).IsWord(string(Stable)), intOf(e.Arg(2))
	scale := p.RootBound(0)
	for _, t := range p.Terms {
		scale = min(scale, 1/t.Delay) // Further left, exp(-tau*z) would swell.
	}
	for _, clearance := range clearances {
		if n, sure := p.CountRightOf(ev.solver.meter, clearance*scale); sure && n > 0 {
			return truthOf(!wantsStable)
		}
		if n, sure := p.CountRightOf(ev.solver.meter, -clearance*scale); sure && n == zeros {
			return truthOf(wantsStable)
		}
	}
	return maybe
}

// coefficientBits is the precision of the bounds on a coefficient or an entry before it is rounded.
// It is high because these are often small differences of large terms.
const coefficientBits = 512

// quasiPolynomial returns det(z*I - m) at this point. It returns false if an entry has no value, or a
// delay is negative.
func (ev evaluation) quasiPolynomial(list *ast.Expr) (quasi.Polynomial, bool) {
	m, ok := ev.matrix(list)
	if !ok {
		return quasi.Polynomial{}, false
	}
	s, f := ev.solver, ev.solver.field
	round := func(x poly.Frac) (value, errorBound float64) {
		bounds, err := ev.enclose(s.expr(x), coefficientBits)
		ok = ok && err == nil
		if !ok {
			return 0, 0
		}
		value, _ = bounds.Mid().Float64()
		width, _ := new(big.Rat).Sub(bounds.Hi, bounds.Lo).Float64()
		return value, width + math.SmallestNonzeroFloat64
	}
	delays := map[poly.Var]poly.Frac{}
	for _, l := range s.lags {
		delays[l.symbol] = l.tau
	}
	isLag := func(v poly.Var) bool {
		_, found := delays[v]
		return found
	}
	p := quasi.Polynomial{Degree: len(m)}
	for power, k := range f.CharPoly(m)[:len(m)] {
		for _, group := range k.Num().Collect(isLag) {
			// A product of lags is the lag of the sum of their delays.
			var delay poly.Frac
			for _, factor := range group.Powers {
				delay = f.Plus(delay, f.Times(delays[factor.Var], field.Int(int64(factor.Exp))))
			}
			term := quasi.Term{Power: power}
			term.Coef, term.Error = round(f.Quo(group.Coef, k.Den()))
			term.Delay, _ = round(delay)
			p.Terms = append(p.Terms, term)
			ok = ok && term.Delay >= 0
		}
	}
	return p, ok
}
