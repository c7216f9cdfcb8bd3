package matrix

import "epic/internal/symbolic/algebraic"

// A Stability is what linearisation says. It is "" where it says nothing, or varies along a family.
type Stability string

// The stabilities. The border is the imaginary axis, or in discrete time the unit circle.
const (
	Stable   Stability = "stable"
	Unstable Stability = "unstable"
	Marginal Stability = "marginal" // no eigenvalue grows, and one is on the border
)

// A Kind is the type of an equilibrium. It is "" where Stability is.
type Kind string

// The kinds.
const (
	Node       Kind = "node"       // all eigenvalues are real, and on one side of the border
	Saddle     Kind = "saddle"     // there are some on each side
	Spiral     Kind = "spiral"     // all are on one side, and some are complex
	Centre     Kind = "centre"     // all are complex and on the border
	Degenerate Kind = "degenerate" // some are on the border, and it is neither a saddle nor a centre
)

// Classify returns the stability and kind that go with the eigenvalues of a Jacobian, or in
// discrete time with those of a map.
func Classify(s algebraic.Spectrum, discrete bool) (Stability, Kind) {
	shrinking, growing, neutral := s.Negative, s.Positive, s.Zero+s.Imaginary
	onlyRotates := s.Imaginary == len(s.Values)
	if discrete {
		shrinking, growing, neutral = s.Inside, s.Outside, s.OnCircle
		onlyRotates = s.OnCircle == len(s.Values) && s.Complex == len(s.Values)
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
	case neutral > 0 && onlyRotates:
		return stability, Centre
	case neutral > 0:
		return stability, Degenerate
	case s.Complex > 0:
		return stability, Spiral
	}
	return stability, Node
}
