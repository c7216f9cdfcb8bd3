package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
)

// A variableSet holds the free variables of one claim: the parameters, the totals, the compartments,
// and those that turn up as the claim is spelled out, such as t.
type variableSet struct {
	env   *Environment
	extra []decide.Variable
	// unbounded are the compartments that need not lie in their range, since the point gives them.
	unbounded map[string]bool
}

// declare adds a variable unless it is there already, and returns its name.
func (vs *variableSet) declare(v decide.Variable) *ast.Expr {
	if !slices.ContainsFunc(vs.extra, func(other decide.Variable) bool { return other.Name == v.Name }) {
		vs.extra = append(vs.extra, v)
	}
	return ast.Name(v.Name)
}

// timeName is that of the variable for time.
const timeName = "t"

// forLeaf returns the variable that stands for time, or for an initial value that the model does not give.
func (vs *variableSet) forLeaf(node *ast.Expr) *ast.Expr {
	if node.Op() == ast.OpTime {
		time := decide.Variable{Name: timeName, Range: field.NonNegative.Range(), Whole: vs.env.Model.Discrete}
		return vs.declare(time)
	}
	return vs.declare(decide.Variable{Name: node.String(), Range: vs.env.Compartment(node.Name()).Range})
}

// all returns the variables that there are so far.
func (vs *variableSet) all() []decide.Variable {
	var all []decide.Variable
	for _, p := range vs.env.Parameters() {
		all = append(all, decide.Variable{Name: p.Name, Range: p.Range, Usual: vs.usual(p.Value)})
	}
	for _, c := range vs.env.totals {
		all = append(all, decide.Variable{Name: c.Name, Range: vs.totalRange(c), Dependent: true})
	}
	for _, c := range vs.env.Model.Compartments {
		v := decide.Variable{Name: c.Name, Range: c.Range, State: true}
		if vs.unbounded[c.Name] {
			v.Range = ast.Range{}
		}
		all = append(all, v)
	}
	return append(all, vs.extra...)
}

// usualBits is enough for the digits of a float64.
const usualBits = 64

// usual returns the value of a parameter in floating point, or 0 if it has none.
func (vs *variableSet) usual(value *ast.Expr) float64 {
	if value == nil {
		return 0
	}
	x, err := interval.Eval(vs.env.Meter, value, nil, usualBits)
	if err != nil {
		return 0
	}
	usual, _ := x.Mid().Float64()
	return usual
}

// totalRange takes a total for positive, unless one of its terms can be negative.
func (vs *variableSet) totalRange(c structure.Conserved) ast.Range {
	canBeNegative := func(name string) bool { return mayBeNegative(vs.env.Compartment(name)) }
	if !c.Positive() || slices.ContainsFunc(ast.Names(c.Sum), canBeNegative) {
		return ast.Range{}
	}
	return field.Positive.Range()
}

func mayBeNegative(c ast.Compartment) bool { return field.SignsIn(c.Range)&field.Negative != 0 }

// asideEffort bounds the work on a question that only chooses how to spell something.
const asideEffort = 100 * budget.Millisecond

// isAlways reports whether a condition, spelled out, is quickly shown for all values in their ranges.
func (vs *variableSet) isAlways(goal *ast.Expr) (proved bool) {
	meter := vs.env.Meter
	_ = meter.Try(min(asideEffort, meter.Left()/2), func() { proved = vs.proves(goal) })
	return proved
}

// proves is isAlways with all the work that is left.
func (vs *variableSet) proves(goal *ast.Expr) bool {
	return decide.Decide(vs.env.Meter, decide.Problem{Variables: vs.all(), Given: ast.And(), Goal: goal}).Holds()
}

// isZero reports whether a written-out expression of the model is zero by algebra alone. Delayed
// values count as present ones.
func (vs *variableSet) isZero(e *ast.Expr) bool {
	e = ast.Rewrite(structure.WithoutDelays(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpTime && node.Op() != ast.OpInitial {
			return node
		}
		vs.env.Meter.Spend(nodeCost)
		return vs.forLeaf(node)
	})
	return decide.IsIdentity(vs.env.Meter, decide.Problem{Variables: vs.all(), Goal: Equals(e, ast.Int(0))})
}
