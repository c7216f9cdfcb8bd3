package equilibria

import (
	"epic/ast"
	"epic/internal/symbolic/algebraic"
)

// AtValues are the feasible equilibria at the model's values.
type AtValues struct {
	States []State
	// Counters are the compartments that are set aside. The states have 0 for them.
	Counters []int
	// Gap is why there may be others, or nil if it is proved that there are none.
	Gap error
}

// A State is a feasible equilibrium, or a family of them, in numbers.
type State struct {
	Point []float64   // NaN for what varies in a family
	Exact []*ast.Expr // nil where there is no short exact form; in a family, in the free compartments
	Free  []int
	// Eigenvalues are without the zeros of conserved sums, by falling real part. A family along
	// which they vary has none.
	Eigenvalues      []complex128
	ExactEigenvalues []*ast.Expr // nil for one that is not rational
	Stability        Stability
	Kind             Kind
	// Numerical says that the stability rests on floating point.
	Numerical bool
}

// A Stability is what linearisation says. It is "" where it says nothing, or varies along a family.
type Stability string

// The stabilities.
const (
	Stable   Stability = "stable"
	Unstable Stability = "unstable"
	Marginal Stability = "marginal" // no eigenvalue grows, and one is on the border
)

// A Kind is the type of an equilibrium. It is "" where Stability is.
type Kind string

// The kinds, as the language defines them.
const (
	Node       Kind = "node"
	Saddle     Kind = "saddle"
	Spiral     Kind = "spiral"
	Centre     Kind = "centre"
	Degenerate Kind = "degenerate"
)

// Classify returns the stability and kind that go with the eigenvalues of a Jacobian, or in
// discrete time with those of a map.
func Classify(s algebraic.Spectrum, discrete bool) (Stability, Kind) {
	shrinking, growing, neutral := s.Negative, s.Positive, s.Zero+s.Imaginary
	turning := s.Imaginary == len(s.Values)
	if discrete {
		shrinking, growing, neutral = s.Inside, s.Outside, s.OnCircle
		turning = s.OnCircle == len(s.Values) && s.Complex == len(s.Values)
	}
	stability := Stable
	if growing > 0 {
		stability = Unstable
	} else if neutral > 0 {
		stability = Marginal
	}
	switch {
	case growing > 0 && shrinking > 0:
		return stability, Saddle
	case neutral > 0 && turning:
		return stability, Centre
	case neutral > 0:
		return stability, Degenerate
	case s.Complex > 0:
		return stability, Spiral
	}
	return stability, Node
}
