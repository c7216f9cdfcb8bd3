package matrix

import "epic/internal/symbolic/algebraic"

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
