package delay

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// Formulas writes the characteristic equations of one system. Exact algebra knows only polynomials, so each
// exp(-λ*lag) is a symbol of its own, beside the unknown λ. It charges the system's meter.
type Formulas struct {
	// Root is the name of the unknown.
	Root string

	system *exact.System
	slopes []steady.Slope
	root   poly.Var
	// The symbols of the exponentials follow root in the order of lags. decays has them by the text of the lag.
	lags   []*ast.Expr
	decays map[string]poly.Var
}

// NewFormulas declares the unknown and its exponentials.
func NewFormulas(s *exact.System) *Formulas {
	f := s.Field
	w := &Formulas{Root: f.FreshName("λ"), system: s, slopes: slopesOf(s), decays: map[string]poly.Var{}}
	w.root = f.Declare(field.Symbol{Expr: ast.Name(w.Root)})
	for _, slope := range w.slopes {
		if slope.Lag == nil {
			continue
		}
		if _, known := w.decays[slope.Lag.String()]; !known {
			w.decays[slope.Lag.String()] = f.Declare(field.Symbol{Expr: w.decay(slope.Lag)})
			w.lags = append(w.lags, slope.Lag)
		}
	}
	return w
}

// slopesOf differentiates the changes. Definitions of constants stay, so that formulas keep the user's names.
func slopesOf(s *exact.System) []steady.Slope {
	m := *s.Model
	isConstant := func(d ast.Definition) bool { return s.IsConstant(d.Expr) }
	m.Definitions = slices.DeleteFunc(slices.Clone(m.Definitions), isConstant)
	return steady.Slopes(&m, m.Inliner()(ast.New(ast.OpList, s.Changes...)).Args())
}

// decay returns exp(-λ*lag).
func (w *Formulas) decay(lag *ast.Expr) *ast.Expr {
	return ast.New(ast.OpExp, ast.Mul(ast.Neg(ast.Name(w.Root)), lag))
}

// Equation returns the factors of det(λ*I - J), where each derivative by a delayed value is
// multiplied by exp(-λ*lag). The factors λ of conserved sums are left out. The compartments
// that are not in the point stay symbols.
func (w *Formulas) Equation(at exact.Point) ([]*ast.Expr, error) {
	s, f := w.system, w.system.Field
	r, m := s.Reader(at), matrix.NewMatrix(len(s.States))
	for i := range m {
		m[i][i] = field.Of(w.root)
	}
	for _, slope := range w.slopes {
		x, err := r.Read(s.Fold(slope.Expr))
		if err != nil || r.OnSwitch {
			return nil, steady.ErrNotSmooth
		}
		if f.IsZero(x.Num()) {
			continue
		}
		if slope.Lag != nil {
			x = f.Times(x, field.Of(w.decays[slope.Lag.String()]))
		}
		m[slope.Row][slope.Column] = f.Minus(m[slope.Row][slope.Column], x)
	}
	var written []*ast.Expr
	reduced := s.Reduce(m)
	for _, block := range reduced.Blocks() {
		_, factors := f.Factor(w.tidy(f.Det(reduced.Part(block))).Num())
		for _, factor := range factors {
			if factor.Poly.Has(w.root) {
				written = append(written, ast.Pow(w.write(factor.Poly), ast.Int(int64(factor.Exp))))
			}
		}
	}
	return written, nil
}

// isUnknown reports whether v is λ or one of its exponentials.
func (w *Formulas) isUnknown(v poly.Var) bool { return v >= w.root && int(v-w.root) <= len(w.decays) }

// tidy finds the cancellations that abbreviations hide in each coefficient.
func (w *Formulas) tidy(x poly.Frac) poly.Frac {
	f := w.system.Field
	var sum poly.Frac
	for _, group := range x.Num().Collect(w.isUnknown) {
		if !f.IsZero(group.Coef) {
			sum = f.Plus(sum, f.Times(f.Tidy(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
		}
	}
	return sum
}

// write returns p as a monic polynomial in the unknown, and then each exponential with its own polynomial.
func (w *Formulas) write(p poly.Poly) *ast.Expr {
	f := w.system.Field
	groups := p.Collect(func(v poly.Var) bool { return w.isUnknown(v) && v != w.root })
	slices.Reverse(groups)
	first := groups[0].Coef.Coeffs(w.root)
	leading := first[len(first)-1]
	show := func(c poly.Poly) *ast.Expr { return f.Show(f.Tidy(f.Quo(c, leading))) }
	sum := ast.Int(0)
	for _, group := range groups {
		if len(group.Powers) == 0 {
			for power, c := range slices.Backward(group.Coef.Coeffs(w.root)) {
				sum = field.Join(sum, ast.Mul(show(c), ast.Pow(ast.Name(w.Root), ast.Int(int64(power)))))
			}
			continue
		}
		lag := ast.Int(0) // a product of exponentials is written as one, with the sum of their lags
		for _, power := range group.Powers {
			lag = field.Join(lag, ast.Mul(ast.Int(int64(power.Exp)), w.lags[power.Var-w.root-1]))
		}
		sum = field.Join(sum, ast.Mul(show(group.Coef), w.decay(lag)))
	}
	return sum
}
