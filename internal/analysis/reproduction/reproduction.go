package reproduction

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// This file finds the formulas of R0. It takes candidates for the disease-free state from stateformula.go,
// and accepts the first at which F and V, in symbols, have the values that floating point found.

// A Number is R0 and what it was made from.
type Number struct {
	// Reading is the number at the model's values, with stand-ins for those that are missing.
	// Valued says that it does not depend on the stand-ins.
	Reading *Reading
	Valued  bool

	// System is the one of the formulas. It is the general one unless Restated, and shares its field.
	System *exact.System
	// Restated says that the formulas hold only near the model's values: they leave out the terms that
	// are zero there, and take each min, max, abs and if as it is there.
	Restated bool
	// At is the state at which R0 is taken. A compartment's own symbol stands for its initial value.
	At exact.Point
	// Implicit are the compartments whose value there has no formula, and stands in F or V under a name.
	Implicit []int
	// DiseaseFree is the equilibrium of the general system that At belongs to, if it is one.
	DiseaseFree *exact.Branch

	// F and V are the new infections and the transitions among the infected, in their order.
	// They and At are nil if no formula agrees with the reading.
	F, V    matrix.Matrix
	Strains []Strain
	// Formula is in the system's symbols, and nil if a strain has no closed form.
	Formula *ast.Expr

	calculator *Calculator
	sample     *field.Sample // the symbols at the reading's values
}

// Find returns the reproduction number of a general system, with the choices made at the model's values.
func Find(s *exact.System) (*Number, error) { return find(s, false) }

// FindGeneric is like Find, but takes a parameter whose value is 0 to have any value.
func FindGeneric(s *exact.System) (*Number, error) { return find(s, true) }

func find(s *exact.System, generic bool) (*Number, error) {
	c, err := NewCalculator(s.Field.Meter, s.Structure)
	if err != nil {
		return nil, err
	}
	values := c.Values()
	for k, x := range values {
		if generic && x == 0 {
			values[k] = math.NaN() // It gets a stand-in, which is not 0.
		}
	}
	reading, err := c.Typical(values, nil)
	if err != nil {
		return nil, err
	}
	n := &Number{Reading: reading, System: s, calculator: c}
	missing, needsStart := c.Missing(reading, values, nil)
	n.Valued = len(missing) == 0 && !needsStart
	meter := s.Field.Meter
	// Without formulas in time, the number remains.
	_ = meter.Try(meter.Left()*3/4, func() { n.findFormulas(s) })
	n.findStrains()
	return n, nil
}

// findFormulas sets At, F and V from the first state at which the matrices agree with the reading. A state
// with formulas is better than one with names, and then the general system is better than a restated one.
func (n *Number) findFormulas(general *exact.System) {
	r := n.Reading
	n.sample = r.sampleOf(general)
	var systems []*exact.System
	if slices.Equal(general.Infected, r.Structure.Infected) && !general.Timed {
		systems = append(systems, general)
	}
	if restated := n.restated(general); restated != nil {
		systems = append(systems, restated)
	}
	for _, states := range []func(*exact.System) []candidate{n.explicitStates, n.namedStates} {
		for _, s := range systems {
			for _, state := range states(s) {
				if n.accept(state) {
					n.Restated = s != general
					return
				}
			}
		}
	}
}

// restated returns the system as it is near the reading's values: without the terms that are zero there,
// and with one branch of each switch. It is nil if that is the general one.
func (n *Number) restated(general *exact.System) *exact.System {
	r := n.Reading
	rates := r.Structure.Model.Inliner()(ast.New(ast.OpList, r.Structure.Changes...))
	hasSwitch := operator.Occurs(rates, operator.HasBranches)
	if r.Structure == general.Structure && !hasSwitch {
		return nil
	}
	return general.Restate(r.Structure, r.withoutSwitches)
}

// accept takes a state for the number's, if its matrices are those of the reading.
func (n *Number) accept(c candidate) bool {
	gains, transitions, ok := splitJacobian(c.system, c.point, n.Reading.Counted)
	if !ok || !allNear(gains.At(n.sample), n.Reading.F) || !allNear(transitions.At(n.sample), n.Reading.V) {
		return false
	}
	n.System, n.At, n.DiseaseFree, n.F, n.V = c.system, c.point, c.branch, gains, transitions
	used := n.symbols()
	for _, i := range c.implicit {
		if name := c.point[c.system.States[i]].Vars()[0]; slices.Contains(used, name) {
			n.Implicit = append(n.Implicit, i)
		}
	}
	return true
}

// splitJacobian returns F and V, whose difference is the Jacobian of the infected compartments. It fails
// where a rate has no derivative.
func splitJacobian(
	s *exact.System, at exact.Point, counted structure.Kind,
) (gains, transitions matrix.Matrix, ok bool) {
	infections := make([]*ast.Expr, len(s.States))
	for i := range infections {
		infections[i] = s.Fold(s.NewInfections(i, counted))
	}
	r := s.Reader(at)
	gains, err := s.Evaluate(r, s.Derivatives(infections), s.Infected)
	if err != nil {
		return nil, nil, false
	}
	transitions, err = s.Jacobian(r, s.Infected)
	if err != nil {
		return nil, nil, false
	}
	gains, transitions = gains.Part(s.Infected), transitions.Part(s.Infected)
	for i := range gains {
		for j := range gains {
			transitions[i][j] = s.Field.Tidy(s.Field.Minus(gains[i][j], transitions[i][j]))
			gains[i][j] = s.Field.Tidy(gains[i][j])
		}
	}
	return gains, transitions, true
}

// sampleOf gives a system's symbols the values of the reading, and each compartment its initial value.
func (r *Reading) sampleOf(s *exact.System) *field.Sample {
	return s.Field.At(func(v poly.Var) float64 {
		name := s.Field.Symbol(v).Name
		if i, ok := r.Structure.Index(name); ok {
			return r.Initial[i]
		}
		if k := r.Structure.Model.ParameterIndex(name); k >= 0 {
			return r.Parameters[k]
		}
		for _, sum := range s.Conserved {
			if sum.Name == name {
				return sum.At(r.Initial)
			}
		}
		return math.NaN()
	})
}

// Free returns the compartments on whose initial values the formulas depend. There are some where
// the disease-free states form a family.
func (n *Number) Free() []int {
	used := n.symbols()
	return slices.DeleteFunc(n.System.All(), func(i int) bool { return !slices.Contains(used, n.System.States[i]) })
}

// symbols returns those on which F and V depend, also through abbreviations.
func (n *Number) symbols() []poly.Var {
	var vars []poly.Var
	for _, x := range slices.Concat(slices.Concat(n.F, n.V)...) {
		if !x.IsZero() {
			vars = append(vars, x.Vars()...)
		}
	}
	slices.Sort(vars)
	return n.System.Field.Closure(slices.Compact(vars))
}

// Value returns R0 at the model's values, exactly if a formula gives that.
func (n *Number) Value() (exact.Number, bool) { return n.valueOf(n.Formula, n.Reading.Value) }

// StrainValue is Value for one strain.
func (n *Number) StrainValue(st Strain) (exact.Number, bool) {
	var formula *ast.Expr
	if st.Closed {
		formula = field.Ref(st.Symbol)
	}
	return n.valueOf(formula, n.Reading.Strain(st.Compartments))
}

// valueOf prefers the exact value of a formula, which may be nil, to the number from floating point.
// A formula with a name such as S0 in it is no more exact than that number.
func (n *Number) valueOf(formula *ast.Expr, computed float64) (exact.Number, bool) {
	if formula != nil && len(n.Implicit) == 0 {
		if value, ok := n.System.Value(formula); ok || !n.Valued {
			return value, ok
		}
	}
	return exact.Number{Float: computed}, n.Valued
}

// With returns a strain's number, found afresh in floating point, when one parameter, initial value
// or conserved total has another value. It is NaN if there is none.
func (n *Number) With(st Strain, name string, x float64) float64 {
	parameters := slices.Clone(n.Reading.Parameters)
	var initial []float64
	if k := n.Reading.Structure.Model.ParameterIndex(name); k >= 0 {
		parameters[k] = x
	}
	if i, ok := n.Reading.Structure.Index(name); ok {
		initial = slices.Clone(n.Reading.Initial)
		initial[i] = x
	}
	for _, sum := range n.System.Conserved {
		if sum.Name == name {
			initial = slices.Clone(n.Reading.Initial)
			scaleTo(initial, sum, x)
		}
	}
	r, err := n.calculator.At(parameters, initial)
	if err != nil {
		return math.NaN()
	}
	return r.Strain(st.Compartments)
}

// withoutSwitches replaces each min, max, abs and if by what it is when a few are infected.
func (r *Reading) withoutSwitches(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch args := node.Args(); node.Op() {
		case ast.OpIf:
			if r.values(args[0])[0] == 1 {
				return args[1]
			}
			return args[2]
		case ast.OpAbs:
			if r.values(args[0])[0] < 0 {
				return ast.Neg(args[0])
			}
			return args[0]
		case ast.OpMin, ast.OpMax:
			values := r.values(args...)
			extreme := slices.Min(values)
			if node.Op() == ast.OpMax {
				extreme = slices.Max(values)
			}
			return args[max(slices.Index(values, extreme), 0)]
		default:
			return node
		}
	})
}
