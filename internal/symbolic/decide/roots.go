package decide

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/quasi"
)

// The words of this file have no formula in signs, so they are judged only at points.
const (
	wordLag     = "lag"
	wordDelayed = "delayed"
	wordNear    = "near"
)

// Lag returns exp(-tau*z), where z is an eigenvalue. It may stand in the matrix of [Delayed] or of [Near].
func Lag(tau *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, wordLag, tau) }

// WithLags returns e with exp(-tau*z) written out.
func WithLags(e, z *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.IsWord(wordLag) && z.IsInt(0) {
			return ast.Int(1)
		} else if node.IsWord(wordLag) {
			return ast.New(ast.OpExp, ast.Neg(ast.Mul(z, node.Arg(0))))
		}
		return node
	})
}

// Delayed returns the condition that the roots of det(z*I - m) make a state Stable or Unstable.
// Some of them are known to be 0, and do not count.
func (s Spectral) Delayed(m Matrix, zeros int) *ast.Expr {
	return ast.Named(ast.OpWord, wordDelayed, m.Expr(), ast.Named(ast.OpWord, string(s)), ast.Int(int64(zeros)))
}

// A Box holds the complex numbers that round to one that was written.
type Box struct{ Left, Right, Bottom, Top *big.Rat }

// Near returns the condition that each box holds an eigenvalue of m of its own.
func Near(m Matrix, boxes []Box) *ast.Expr {
	return ast.Named(ast.OpWord, wordNear, m.Expr(), Matrix(each(boxes, func(b Box) []*ast.Expr {
		return each([]*big.Rat{b.Left, b.Right, b.Bottom, b.Top}, ast.Number)
	})).Expr())
}

func isPointwise(e *ast.Expr) bool { return e.IsWord(wordDelayed) || e.IsWord(wordNear) }

// A lag is the symbol that stands for exp(-tau*z).
type lag struct {
	tau    poly.Frac
	symbol poly.Var
}

func (c *compiler) readLag(e *ast.Expr) (poly.Frac, error) {
	tau, err := c.reader.Read(e.Arg(0))
	i := slices.IndexFunc(c.lags, func(l lag) bool { return l.tau.Equal(tau) })
	if i < 0 {
		i, c.lags = len(c.lags), append(c.lags, lag{tau, c.Declare(field.Symbol{Expr: e})})
	}
	return poly.Variable(c.lags[i].symbol).Frac(), err
}

// coefficientBits is the precision of the bounds on a coefficient or an entry before it is rounded.
const coefficientBits = 512

// characteristic returns det(z*I - m) at this point.
func (ev evaluation) characteristic(list *ast.Expr) (quasi.Polynomial, bool) {
	m, ok := ev.soleMatrix(list)
	if !ok {
		return quasi.Polynomial{}, false
	}
	float := func(x poly.Frac) (value, doubt float64) {
		bounds, err := ev.enclose(ev.expr(x), coefficientBits)
		if ok = ok && err == nil; !ok {
			return 0, 0
		}
		value, _ = bounds.Mid().Float64()
		doubt, _ = new(big.Rat).Sub(bounds.Hi, bounds.Lo).Float64()
		return value, doubt + math.SmallestNonzeroFloat64
	}
	delays := map[poly.Var]poly.Frac{}
	for _, l := range ev.lags {
		delays[l.symbol] = l.tau
	}
	p := quasi.Polynomial{Degree: len(m)}
	for power, k := range ev.CharPoly(m)[:len(m)] {
		for _, group := range k.Num().Collect(func(v poly.Var) bool { _, isLag := delays[v]; return isLag }) {
			var delay poly.Frac
			for _, factor := range group.Powers {
				delay = ev.Plus(delay, ev.Times(delays[factor.Var], poly.Int(int64(factor.Exp)).Frac()))
			}
			term := quasi.Term{Power: power}
			term.Coef, term.Error = float(ev.Quo(group.Coef, k.Den()))
			term.Delay, _ = float(delay)
			p.Terms, ok = append(p.Terms, term), ok && term.Delay >= 0
		}
	}
	return p, ok
}

// clearances are the distances from the imaginary axis at which roots are counted, relative to their reach.
var clearances = []float64{1e-3, 1e-6, 1e-9, 1e-12}

// delayedHolds counts the roots right of a line. A count on either side of the axis may settle it.
func (ev evaluation) delayedHolds(e *ast.Expr) truth {
	p, ok := ev.characteristic(e.Arg(0))
	if !ok {
		return maybe
	}
	wantsStable, zeros := e.Arg(1).IsWord(string(Stable)), int(e.Arg(2).Value().Num().Int64())
	scale := p.Reach(0)
	for _, t := range p.Terms {
		scale = min(scale, 1/t.Delay) // beyond which exp(-tau*z) would swell
	}
	for _, clearance := range clearances {
		if n, sure := p.CountRightOf(ev.Meter, clearance*scale); sure && n > 0 {
			return truthOf(!wantsStable)
		}
		if n, sure := p.CountRightOf(ev.Meter, -clearance*scale); sure && n == zeros {
			return truthOf(wantsStable)
		}
	}
	return maybe
}

// tie is the share of its size by which a number may pass the border of a box, as 0.125 does for 0.13 in floating point.
const tie = 1e-13

func (ev evaluation) nearHolds(e *ast.Expr) truth {
	boxes := each(MatrixOf(e.Arg(1)), func(sides []*ast.Expr) quasi.Box {
		x := each(sides, func(side *ast.Expr) float64 { f, _ := side.Value().Float64(); return f })
		return quasi.Box{Left: x[0], Right: x[1], Bottom: x[2], Top: x[3]}
	})
	if hasLag(e.Arg(0)) {
		return ev.holdRoots(e.Arg(0), boxes)
	}
	values := ev.eigenvalues(MatrixOf(e.Arg(0)))
	if values == nil || slices.ContainsFunc(boxes, func(b quasi.Box) bool { return b.Right-b.Left < 100*tie*math.Abs(b.Left) }) {
		return maybe // too many digits for floating point
	}
	return truthOf(hasMatching(len(boxes), len(values), func(i, j int) bool {
		b, z, slack := boxes[i], values[j], tie*cmplx.Abs(values[j])
		return b.Left-slack <= real(z) && real(z) <= b.Right+slack && b.Bottom-slack <= imag(z) && imag(z) <= b.Top+slack
	}))
}

func hasLag(e *ast.Expr) (found bool) {
	ast.Walk(e, func(node *ast.Expr) bool {
		found = found || node.IsWord(wordLag)
		return !found
	})
	return found
}

// holdRoots is sure of boxes that each hold as many roots as there are boxes that overlap them.
func (ev evaluation) holdRoots(list *ast.Expr, boxes []quasi.Box) truth {
	p, ok := ev.characteristic(list)
	if !ok {
		return maybe
	}
	all := yes
	for _, b := range boxes {
		equal, overlapping := 0, 0
		for _, other := range boxes {
			equal += pick(other == b, 1, 0)
			overlapping += pick(other.Left < b.Right && b.Left < other.Right && other.Bottom < b.Top && b.Bottom < other.Top, 1, 0)
		}
		switch n, sure := p.Count(ev.Meter, b); {
		case sure && n < equal:
			return no
		case !sure || n < overlapping:
			all = maybe
		}
	}
	return all
}

// hasMatching reports whether each of n takers can have one of m things that fits it, and no two the same.
// It looks for augmenting paths (Kuhn's algorithm).
func hasMatching(n, m int, fits func(taker, thing int) bool) bool {
	owners := slices.Repeat([]int{-1}, m)
	var place func(taker int, seen []bool) bool
	place = func(taker int, seen []bool) bool {
		for thing := range m {
			if !seen[thing] && fits(taker, thing) {
				if seen[thing] = true; owners[thing] < 0 || place(owners[thing], seen) {
					owners[thing] = taker
					return true
				}
			}
		}
		return false
	}
	for taker := range n {
		if !place(taker, make([]bool, m)) {
			return false
		}
	}
	return true
}

// eigenvalues returns those of m in floating point, or nil if an entry has no value.
func (ev evaluation) eigenvalues(m Matrix) []complex128 {
	if hasLag(m.Expr()) {
		return nil
	}
	if s, ok := ev.spectrum(m.Expr()); ok {
		return s.Values
	}
	s, _ := ev.spectrum(m.Map(func(entry *ast.Expr) *ast.Expr {
		if x, err := ev.enclose(entry, coefficientBits); err == nil {
			return ast.Number(x.Mid())
		}
		return entry
	}).Expr())
	return s.Values
}
