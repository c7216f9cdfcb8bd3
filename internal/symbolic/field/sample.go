package field

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A Sample gives the symbols values in floating point. It guides a search and proves nothing.
type Sample struct {
	field  *Field
	plain  func(poly.Var) float64
	values map[poly.Var]float64
}

// At returns the sample with the given values for plain symbols.
func (f *Field) At(plain func(poly.Var) float64) *Sample {
	return &Sample{field: f, plain: plain, values: map[poly.Var]float64{}}
}

// Sample returns the sample number n of a fixed sequence. Later ones spread more widely.
func (f *Field) Sample(n int) *Sample {
	return f.At(func(v poly.Var) float64 { return Draw(f.symbols[v].Range, v, n) })
}

// Draw returns the value of v in r for the sample number n. It draws a size whose logarithm is uniform
// within ±1, ±3, ±5 or ±7, as n goes round, and maps that into the range.
func Draw(r ast.Range, v poly.Var, n int) float64 {
	bits := Scramble(uint64(n)<<32 + uint64(v))
	uniform := float64(bits>>11)/(1<<52) - 1 // between -1 and 1
	size := math.Exp(uniform * float64(1+2*(n%4)))
	var lo, hi float64
	if r.Lo != nil {
		lo, _ = r.Lo.Float64()
	}
	if r.Hi != nil {
		hi, _ = r.Hi.Float64()
	}
	switch {
	case r.Lo != nil && r.Hi != nil:
		return (lo + hi*size) / (1 + size)
	case r.Lo != nil:
		return lo + size
	case r.Hi != nil:
		return hi - size
	case bits&1 == 1:
		return -size
	}
	return size
}

// Set gives v a value. It must come before anything that depends on v is evaluated.
func (s *Sample) Set(v poly.Var, x float64) { s.values[v] = x }

// Var returns the value of v, which is NaN where v is not defined.
func (s *Sample) Var(v poly.Var) float64 {
	if x, ok := s.values[v]; ok {
		return x
	}
	var x float64
	switch symbol := s.field.symbols[v]; symbol.Kind {
	case Plain:
		x = s.plain(v)
	case Alias:
		x = s.Of(symbol.Def)
	case Root:
		x = s.largerRoot(v, symbol)
	case Opaque:
		x = s.opaque(v, symbol)
	}
	s.values[v] = x
	return x
}

// largerRoot solves the quadratic of a Root, by whichever form of the formula does not cancel.
func (s *Sample) largerRoot(v poly.Var, symbol *Symbol) float64 {
	k := symbol.Minimal.Coeffs(v)
	a, b, c := s.Of(k[2].Frac()), s.Of(k[1].Frac()), s.Of(k[0].Frac())
	root := math.Sqrt(b*b - 4*a*c)
	x := (root - b) / (2 * a)
	if b > 0 {
		x = -2 * c / (root + b)
	}
	if x < 0 && symbol.Range.Lo != nil {
		return math.NaN()
	}
	return x
}

// opaque evaluates a function. One that it cannot evaluate gets a value drawn from its range.
func (s *Sample) opaque(v poly.Var, symbol *Symbol) float64 {
	args := make([]float64, len(symbol.Args))
	for i, arg := range symbol.Args {
		args[i] = s.Of(arg)
	}
	switch op := symbol.Op; {
	case op == ast.OpPi:
		return math.Pi
	case op == ast.OpNumber && symbol.Expr != nil && symbol.Expr.Op() == ast.OpNumber:
		x, _ := symbol.Expr.Value().Float64()
		return x
	case op == ast.OpIf && symbol.Expr.Arg(0).Op().IsComparison():
		left, right, ifTrue, ifFalse := args[0], args[1], args[2], args[3]
		if clearSign(left-right, 0)&SignsFor(symbol.Expr.Arg(0).Op()) != 0 {
			return ifTrue
		}
		return ifFalse
	case len(args) == 1 && operator.Unary(op) != nil:
		return operator.Unary(op)(args[0])
	case len(args) == 2 && operator.Binary(op) != nil:
		return operator.Binary(op)(args[0], args[1])
	}
	return Draw(symbol.Range, v, 0)
}

// Of returns the value of x.
func (s *Sample) Of(x poly.Frac) float64 {
	s.field.Meter.Spend(budget.Work(x.Len()) * 150)
	num, _ := x.Num().EvalFloat(s.Var)
	den, _ := x.Den().EvalFloat(s.Var)
	return num / den
}

// Sign returns the sign of p, or AnySign where p is undefined or rounding may have decided it.
func (s *Sample) Sign(p poly.Poly) Signs {
	s.field.Meter.Spend(budget.Work(p.Len()) * 150)
	return clearSign(p.EvalFloat(s.Var))
}

// roundingShare is the share of the size of its terms within which a sum may be only rounding. It is far
// above the precision of a float64, since the values of symbols carry errors of their own.
const roundingShare = 1e-9

// clearSign returns the sign of a sum of terms with the given total size, or AnySign if rounding
// may have decided it.
func clearSign(sum, size float64) Signs {
	switch {
	case sum > roundingShare*size:
		return Positive
	case sum < -roundingShare*size:
		return Negative
	case size == 0:
		return Zero
	}
	return AnySign
}

// takesBothSigns reports whether some samples show p both positive and negative. That saves the work of
// trying to prove a sign that p does not have.
func (f *Field) takesBothSigns(p poly.Poly) bool {
	const samples = 12 // three of each spread
	var seen Signs
	for n := range samples {
		if s := f.Sample(n).Sign(p); s != AnySign {
			seen |= s
		}
		if seen&NonZero == NonZero {
			return true
		}
	}
	return false
}

// typical returns the sample at which each symbol has its usual value.
func (f *Field) typical(p poly.Poly) *Sample {
	s := f.Sample(0)
	for _, v := range f.Closure(p.Vars()) {
		if x := f.symbols[v].Typical; x != 0 {
			s.Set(v, x)
		}
	}
	return s
}
