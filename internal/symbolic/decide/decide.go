package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A Variable is a name that may have any value in its range.
type Variable struct {
	Name  string
	Range ast.Range
	// Usual is a value near which to search, or 0 if there is none.
	Usual float64
	// State marks an unknown of the equations, which is solved for before a parameter is.
	State bool
	// Dependent marks a variable that an equation defines, which is solved for before any other.
	Dependent bool
	// Whole says that a counterexample must give the variable a whole number.
	Whole bool

	auxiliary bool // A strategy made it, so it is no part of a witness.
}

// A Problem asks whether Goal holds wherever Given holds and all its expressions are defined.
// They hold no names but the Variables, and no words but those that this package makes.
type Problem struct {
	Variables   []Variable
	Given, Goal *ast.Expr
	// Defined are more expressions that must have a value.
	Defined []*ast.Expr
	// Discrete judges eigenvalues by the unit circle, and not by the imaginary axis.
	Discrete bool
}

// names returns those that the expressions of p use.
func (p Problem) names() []string {
	return ast.Names(ast.New(ast.OpList, append([]*ast.Expr{p.Given, p.Goal}, p.Defined...)...))
}

// trimmed leaves out the variables that p does not use.
func (p Problem) trimmed() Problem {
	used := p.names()
	p.Variables = filter(p.Variables, func(v Variable) bool { return slices.Contains(used, v.Name) })
	return p
}

// A Result is the answer to a problem. It is neither Proved nor has a Witness if the problem is open.
type Result struct {
	Proved  bool
	Witness *Witness
	// Tries counts the values at which a counterexample was sought.
	Tries int
	// Empty says that a proof is vacuous, as the problem is about no values at all.
	Empty bool
	// Undefined says why a proof is vacuous: the expressions have no value where Given holds.
	Undefined bool
}

// Holds reports whether the goal is proved, and not for want of values.
func (r Result) Holds() bool { return r.Proved && !r.Empty }

// IsOpen reports whether there is neither a proof nor a counterexample.
func (r Result) IsOpen() bool { return !r.Proved && r.Witness == nil }

// Decide settles p with what is left of the meter.
func Decide(meter *budget.Meter, p Problem) Result {
	return With(meter, p, func() bool { return false })
}

// With is [Decide] with a way to a proof that rests on what the caller knows of the problem. That is
// tried after the quick strategies and before the long ones.
func With(meter *budget.Meter, p Problem, proves func() bool) Result {
	p = p.trimmed()
	if len(p.names()) != len(p.Variables) {
		return Result{} // A name without a variable would pass for an undefined value, and give a vacuous proof.
	}
	d := &decision{meter: meter, problem: p, callerProves: proves}
	for _, s := range strategies {
		if d.result.IsOpen() {
			_ = meter.Try(min(s.limit, meter.Left()/s.parts), func() { s.run(d) })
		}
	}
	return d.result
}
