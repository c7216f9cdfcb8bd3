// Package reproduction finds the basic reproduction number by the next-generation matrix (van den
// Driessche and Watmough 2002; Allen and van den Driessche 2008 in discrete time).
package reproduction

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/analysis/delay"
	"epic/internal/analysis/system"
	"epic/internal/model/structure"
	"epic/internal/numeric/roots"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/prove"
)

// A Number is R0 and what it was made from.
type Number struct {
	// DiseaseFree is the state at which it is taken. In a family the free compartments stay symbols.
	DiseaseFree system.Branch
	// F and V are the new infections and the transitions among the infected, in their order.
	F, V    system.Matrix
	Strains []Strain
	// Formula is in the system's symbols, and nil if a strain has no closed form.
	Formula *ast.Expr
}

// The reasons that a model has no R0.
var (
	ErrNoInfection = errors.New("no set of compartments stays empty once empty and grows by contact")
	ErrTimed       = errors.New("the rates depend on t")
	ErrNoState     = errors.New("no disease-free equilibrium was found")
	errNotSmooth   = errors.New("the rates have no derivative at the disease-free equilibrium")
	ErrNoExit      = errors.New("what grows by contact would not die out even without it")
)

// Find returns the reproduction number of a system.
func Find(s *system.System) (*Number, error) {
	switch {
	case !slices.ContainsFunc(s.Infections, func(terms []structure.Term) bool { return len(terms) > 0 }):
		return nil, ErrNoInfection
	case s.Timed:
		return nil, ErrTimed
	}
	state, err := diseaseFree(s, nil)
	if tallies := s.Tallies(); err != nil && len(tallies) > 0 {
		state, err = diseaseFree(s, tallies)
	}
	if err != nil {
		return nil, err
	}
	return numberAt(s, state)
}

// numberAt returns the reproduction number at a disease-free state.
func numberAt(s *system.System, state system.Branch) (n *Number, err error) {
	n = &Number{DiseaseFree: state}
	if s.Delayed {
		if err := delay.CheckThreshold(s, state.Point); err != nil {
			return nil, err
		}
	}
	if n.F, n.V, err = split(s, state.Point); err != nil {
		return nil, err
	}
	if !n.leavesInfection(s) {
		return nil, ErrNoExit
	}
	n.findStrains(s)
	return n, nil
}

// split returns F and V, whose difference is the Jacobian of the infected compartments.
func split(s *system.System, at system.Point) (gains, transitions system.Matrix, err error) {
	infections := make([]*ast.Expr, len(s.States))
	for i := range infections {
		infections[i] = s.Fold(structure.Sum(s.Infections[i]))
	}
	r := s.Reader(at)
	if gains, err = s.Evaluate(r, s.Derivatives(infections), s.Infected); err != nil {
		return nil, nil, errNotSmooth
	}
	if transitions, err = s.Jacobian(r, s.Infected); err != nil {
		return nil, nil, errNotSmooth
	}
	gains, transitions = gains.Part(s.Infected), transitions.Part(s.Infected)
	for i := range gains {
		for j := range gains {
			transitions[i][j] = s.Field.Tidy(s.Field.Minus(gains[i][j], transitions[i][j]))
			gains[i][j] = s.Field.Tidy(gains[i][j])
		}
	}
	return gains, transitions, nil
}

// samples is how many sets of values are tried where the model's own do not decide.
const samples = 40

// leavesInfection reports whether -V is stable, as the theory requires, for some values.
func (n *Number) leavesInfection(s *system.System) bool {
	for k := range samples {
		if values := eigenvalues(s.Field.Sample(k), n.V); len(values) > 0 && real(values[len(values)-1]) > 1e-12*cmplx.Abs(values[0]) {
			return true
		}
	}
	return false
}

// eigenvalues come by falling real part. There are none if an entry is not a number.
func eigenvalues(sample *field.Sample, m system.Matrix) []complex128 {
	values, _ := roots.Eigenvalues(len(m), m.At(sample))
	return values
}

// diseaseFree returns the disease-free state that is stable without the disease: at the model's
// values if one is, or else at the most of some others. The ignored compartments may go on growing.
func diseaseFree(s *system.System, ignored []int) (system.Branch, error) {
	branches, _, err := s.Solve(system.Search{Empty: s.Infected, Ignored: ignored})
	if err != nil {
		return system.Branch{}, ErrNoState
	}
	states, conditions := candidates(s, branches, ignored)
	if len(states) == 0 {
		return system.Branch{}, ErrNoState
	}
	if len(states) == 1 && len(branches) == 1 {
		return states[0], nil
	}
	best, highest := 0, 0
	for k, state := range states {
		if score := attraction(s, state, conditions[k]); score > highest {
			best, highest = k, score
		}
	}
	if highest == 0 && slices.ContainsFunc(branches, system.Branch.HasRoot) {
		return system.Branch{}, ErrNoState
	}
	return states[best], nil
}

// candidates returns the branches that are explicit and may be feasible, with the conditions under which they are.
func candidates(s *system.System, branches []system.Branch, ignored []int) (states []system.Branch, conditions [][]prove.Atom) {
	for _, b := range branches {
		var exists []prove.Atom
		if b.HasRoot() {
			b, exists, _ = s.WithNamedRoot(b)
		}
		exists = append(exists, slices.Concat(s.Bounds(b)...)...)
		if !b.HasRoot() && !s.Prover.Impossible(slices.Concat(s.Given, exists)...) && s.IsEquilibrium(b.Point, ignored...) {
			states, conditions = append(states, b), append(conditions, exists)
		}
	}
	return states, conditions
}

// amongUninfected returns the Jacobian of the uninfected compartments at a state, without conserved sums.
func amongUninfected(s *system.System, state system.Branch) (system.Matrix, error) {
	full, err := s.Jacobian(s.Reader(state.Point), s.All())
	if err != nil {
		return nil, err
	}
	var uninfected []int
	for k, i := range s.Kept() {
		if !s.IsInfected(i) {
			uninfected = append(uninfected, k)
		}
	}
	return s.Reduce(full).Part(uninfected), nil
}

// attraction scores how surely a state is feasible, holds hosts, and is stable among the uninfected.
func attraction(s *system.System, state system.Branch, exists []prove.Atom) int {
	jacobian, err := amongUninfected(s, state)
	if err != nil {
		return 0
	}
	attracts := func(sample *field.Sample) bool {
		values := eigenvalues(sample, jacobian)
		return !slices.ContainsFunc(exists, func(a prove.Atom) bool { return sample.Sign(a.Poly)&a.Signs == 0 }) &&
			len(values) == len(jacobian) && (len(values) == 0 || real(values[0]) <= 1e-12*cmplx.Abs(values[len(values)-1]))
	}
	score := 0
	if sample, valued := s.Sample(); valued && attracts(sample) {
		score += 4 * samples
	}
	for k := range samples {
		if attracts(s.Field.Sample(k)) {
			score++
		}
	}
	for _, v := range s.States {
		if score > 0 && !state.Point[v].IsZero() {
			return score + samples
		}
	}
	return score
}

// Value returns R0 at the model's values, with free compartments at their initial ones.
func (n *Number) Value(s *system.System) (system.Number, bool) {
	if n.Formula != nil {
		return s.Value(n.Formula)
	}
	return radius(s, n.F, n.V)
}

func radius(s *system.System, gains, transitions system.Matrix) (system.Number, bool) {
	var values []float64
	for _, x := range slices.Concat(slices.Concat(gains, transitions)...) {
		n, ok := s.Value(s.Field.Write(x))
		if !ok {
			return system.Number{}, false
		}
		values = append(values, n.Float)
	}
	r := Recipe{size: len(gains)}.Value(values)
	return system.Number{Float: r}, !math.IsNaN(r)
}

// Radius returns the spectral radius of F times the inverse of V, both given row by row, or NaN.
func Radius(n int, gains, transitions []float64) float64 {
	var k mat.Dense
	// The inverse of V times F has the same eigenvalues.
	if err := k.Solve(mat.NewDense(n, n, transitions), mat.NewDense(n, n, gains)); err != nil {
		if condition, ok := errors.AsType[mat.Condition](err); !ok || math.IsInf(float64(condition), 0) {
			return math.NaN()
		}
	}
	values, err := roots.Eigenvalues(n, k.RawMatrix().Data)
	if err != nil {
		return math.NaN()
	}
	largest := 0.0
	for _, z := range values {
		largest = max(largest, cmplx.Abs(z))
	}
	return largest
}
