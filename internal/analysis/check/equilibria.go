package check

// "equilibria = [E0, E1]" says that these points are equilibria, and that for generic parameters no
// other can be feasible. The second half is judged by solving the equations and looking at each branch
// of solutions (branch.go). Where they cannot be solved, package decide is asked about them as they are.

import (
	"errors"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
)

// These are reasons for an open verdict.
var (
	errTimed   = errors.New("the rates depend on t")
	errContext = errors.New("the equations of the context could not be solved for parameters")
	errFamily  = errors.New("a family must give each of its own symbols as one of its compartments, as in S = K")
)

// listReading is the reading of the points of a list, which matters only if they hold R0.
var listReading = meaning.Reading{Hosts: meaning.SusceptibleHosts}

// An equilibriumList is a claimed list of all equilibria.
type equilibriumList struct {
	judge judge
	env   *meaning.Environment
	// claim has the context of the list, no point, and the statement "equilibrium".
	claim  derivation.Claim
	points []derivation.Point
}

func (j judge) equilibria(claim derivation.Claim, names []*ast.Expr) Judgement {
	if j.env.Structure.Timed {
		return openBecause(errTimed)
	}
	claim.At, claim.Statement = derivation.Point{}, meaning.Word("equilibrium")
	list := equilibriumList{judge: j, env: j.env, claim: claim}
	result := Judgement{Verdict: Proved}
	for _, name := range names {
		point := j.env.Derivation.Point(name.Name())
		list.points = append(list.points, point)
		switch one := list.isEquilibrium(point); one.Verdict {
		case Refuted:
			return one
		case Open:
			result = one
		default:
		}
	}
	if rest := list.isComplete(); rest.Verdict != Proved || result.Verdict == Proved {
		return rest
	}
	return result
}

// isEquilibrium judges that a listed point is one, and keeps to the totals that it is written in.
func (l equilibriumList) isEquilibrium(point derivation.Point) Judgement {
	claim, name := l.claim, ast.Name(point.Name)
	claim.At = point
	f := l.judge.find(claim, claim.Statement)
	result := f.verdict()
	if result.Verdict == Refuted && l.judge.explains {
		result.Add(tutor.Say(tutor.Wrong, "%s is no equilibrium", name))
		result.Add(tutor.Explain(f.scope, claim.Statement, f.result.Witness).Remarks...)
	}
	if f.result.Undefined {
		// A pair of roots may be listed for values at which they are not real.
		if l.judge.askAside(f, ast.New(ast.OpNot, meaning.Word("feasible"))).Holds() {
			return Judgement{Verdict: Proved}
		}
		result.Reason = fmt.Errorf("at %s, %w", point.Name, result.Reason)
	}
	if result.Verdict != Proved {
		return result
	}
	for _, total := range f.scope.Point.Totals() {
		claim.Statement = meaning.Equals(total.Sum, ast.Name(total.Name))
		if result := l.judge.find(claim, claim.Statement).verdict(); result.Verdict != Proved {
			result.Add(tutor.Say(tutor.Wrong, "at %s, %s must be %s", name, total.Sum, ast.Name(total.Name)))
			return result
		}
	}
	return Judgement{Verdict: Proved}
}

// isComplete judges that no other equilibrium can be feasible.
func (l equilibriumList) isComplete() Judgement {
	lacksValue := func(p ast.Parameter) bool { return p.Value == nil }
	if l.claim.WithValues && !slices.ContainsFunc(l.env.Model.Parameters, lacksValue) {
		// Nothing is generic, so any equilibrium counts.
		if result := l.listsEvery(anyEquilibrium); result.Verdict != Open {
			return result
		}
	}
	result := openBecause(errContext)
	if sys, ok := l.specialisedSystem(); ok {
		result = l.listsBranches(sys)
		if result.Verdict != Open {
			return result
		}
		if regular := l.listsEvery(regularEquilibrium); regular.Verdict == Refuted {
			return regular
		}
	}
	if all := l.listsEvery(anyEquilibrium); all.Verdict == Proved {
		return all
	}
	return result
}

// An equilibriumKind says which equilibria a question is about.
type equilibriumKind uint8

const (
	// If anyEquilibrium is listed, the list is complete. One that is not may exist only for special parameters.
	anyEquilibrium equilibriumKind = iota
	// A regularEquilibrium lies inside the ranges, and its Jacobian can be inverted. By the implicit function
	// theorem it exists for all parameters nearby, so one that is not listed refutes the list.
	regularEquilibrium
)

// listsEvery judges, without solving the equations, that every equilibrium of a kind is listed.
func (l equilibriumList) listsEvery(kind equilibriumKind) Judgement {
	isRegular := kind == regularEquilibrium
	result := l.judge.within(l.env.Meter.Left()/2, func() Judgement {
		given := l.knownTotals()
		if isRegular {
			for _, x := range l.env.Model.Compartments {
				given = append(given, inInterior(x))
			}
		}
		scope, problem := l.problem(derivation.Point{}, given, isRegular)
		if isRegular {
			problem.Given = ast.And(problem.Given, scope.IsRegular())
		}
		return l.settle(scope, problem)
	})
	if result.Verdict != Refuted {
		return result
	}
	var coordinates []*ast.Expr
	isCoordinate := func(a decide.Assignment) bool { return l.env.IsCompartment(a.Name) }
	for _, a := range result.Counterexample {
		if isCoordinate(a) {
			coordinates = append(coordinates, tutor.Valued(ast.Name(a.Name), a.Number))
		}
	}
	result.Add(tutor.SayList("missing", coordinates))
	if l.claim.WithValues { // The counterexample would only repeat the missing point.
		result.Counterexample = slices.DeleteFunc(result.Counterexample, isCoordinate)
	}
	return result
}

// knownTotals returns the equation of each conserved sum whose value the claim knows.
func (l equilibriumList) knownTotals() []*ast.Expr {
	var equations []*ast.Expr
	for _, total := range l.env.Structure.Conserved {
		switch start := total.Value(l.env.Model); {
		case start == nil:
		case total.IsParameter():
			equations = append(equations, meaning.Equals(total.Sum, total.Total()))
		case l.claim.WithValues || total.Naming == structure.Proportions:
			equations = append(equations, meaning.Equals(total.Sum, start))
		}
	}
	return equations
}

// problem asks whether an equilibrium at a point, which meets the conditions, is one of those
// listed. If generic, the ends of the parameters' ranges are left out.
func (l equilibriumList) problem(
	at derivation.Point, conditions []*ast.Expr, generic bool,
) (*meaning.Scope, decide.Problem) {
	claim := l.claim
	claim.Given = ast.And(append(conditions, meaning.Word("equilibrium"), meaning.Given(l.claim))...)
	scope := l.env.ScopeAt(at, claim, listReading)
	var matches []*ast.Expr
	for _, p := range l.points {
		matches = append(matches, decide.Defined(scope.Spell(l.isAt(p))))
	}
	problem := scope.Problem(ast.Or(matches...))
	for i, v := range problem.Variables {
		r := &problem.Variables[i].Range
		isOneValue := r.Lo != nil && r.Hi != nil && r.Lo.Cmp(r.Hi) == 0
		isFixed := l.isInContext(v.Name) || isOneValue
		if generic && !v.State && !isFixed {
			r.LoOpen, r.HiOpen = true, true
		}
	}
	return scope, problem
}

// isInContext reports whether the claim's "given" speaks of a name.
func (l equilibriumList) isInContext(name string) bool { return l.env.Mentions(l.claim.Given, name) }

// settle decides what problem returned.
func (l equilibriumList) settle(scope *meaning.Scope, problem decide.Problem) Judgement {
	f := finding{scope: scope}
	if scope.Notes.Err == nil {
		f.result = decide.Decide(l.env.Meter, problem)
	}
	// A solution may well be never feasible, or never real.
	f.result.Empty, f.result.Undefined = false, false
	// If a listed point has a free symbol, another value of that might fit the counterexample.
	isFree := func(symbol ast.Parameter) bool {
		return slices.Contains(ast.Names(problem.Goal), symbol.Name) && !l.isInContext(symbol.Name)
	}
	if f.result.Witness != nil && slices.ContainsFunc(l.env.Derivation.Symbols, isFree) {
		return openBecause(errFamily)
	}
	return f.verdict()
}

// isAt returns the condition that the state is the point. A symbol that is one of its coordinates
// spans a family, and so takes that compartment's value.
func (l equilibriumList) isAt(p derivation.Point) *ast.Expr {
	symbols, spans := l.env.Derivation.Symbols, map[string]*ast.Expr{}
	var conditions []*ast.Expr
	for _, c := range p.Coordinates {
		if own, _ := l.env.Structure.Index(c.Name); l.env.Structure.IsCounter(own) {
			continue
		}
		x, name := ast.Name(c.Name), c.Expr.Name()
		i := slices.IndexFunc(symbols, func(s ast.Parameter) bool { return s.Name == name })
		isSymbol := c.Expr.Op() == ast.OpName && i >= 0
		if isSymbol && spans[name] == nil && !l.isInContext(name) {
			spans[name] = x
			conditions = append(conditions, symbols[i].Range.Condition(x))
		}
		conditions = append(conditions, meaning.Equals(x, c.Expr))
	}
	return ast.Substitute(ast.And(conditions...), spans)
}
