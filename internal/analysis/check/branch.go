package check

// This file solves for the equilibria, as epic analyze does, and asks of each branch of solutions
// whether a claimed list holds it wherever it is feasible.

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/analysis/equilibria"
	"epic/internal/dsl/derivation"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// specialisedSystem returns the model with the values put in, and with the equations of the context
// solved for parameters. It returns false if others remain, which could make the parameters special.
func (l equilibriumList) specialisedSystem() (*exact.System, bool) {
	env := l.env
	scope := env.Scope(l.claim, listReading)
	solved, ok := decide.Solved(env.Meter, scope.Problem(field.Truth(true)))
	if !ok || scope.Notes.Err != nil {
		return nil, false
	}
	for name, value := range solved {
		if !l.leavesGeneric(name, value) {
			return nil, false
		}
	}
	values := map[string]*ast.Expr{}
	for _, p := range env.Model.Parameters {
		if solved[p.Name] != nil {
			values[p.Name] = solved[p.Name]
		} else if l.claim.WithValues && p.Value != nil {
			values[p.Name] = p.Value
		}
	}
	if len(values) == 0 {
		return env.ExactSystem(), true
	}
	m := *env.Model
	m.Compartments, m.Definitions = slices.Clone(m.Compartments), slices.Clone(m.Definitions)
	m.Assumptions, m.Infections = nil, nil
	for i, x := range m.Compartments {
		m.Compartments[i].Rate = ast.Substitute(x.Rate, values)
	}
	for i, d := range m.Definitions {
		m.Definitions[i].Expr = ast.Substitute(d.Expr, values)
	}
	return exact.General(env.Meter, structure.Of(env.Meter, &m)), true
}

// leavesGeneric reports whether the other parameters stay generic when the context gives a name a value.
// That is so of a parameter in terms of parameters, of a compartment that is 0, and of a total that is
// still a sum. Any other equation on the state may well hold a condition on the parameters or on a total.
func (l equilibriumList) leavesGeneric(name string, value *ast.Expr) bool {
	env := l.env
	isOther := func(name string) bool { return env.Model.ParameterIndex(name) < 0 }
	switch {
	case !isOther(name):
		return !slices.ContainsFunc(ast.Names(value), isOther)
	case env.IsCompartment(name):
		return value.IsInt(0)
	}
	return env.Structure.Definitions[name] != nil && !env.Structure.IsConstant(value)
}

// listsBranches judges that each branch of a system's equilibria is listed.
func (l equilibriumList) listsBranches(sys *exact.System) Judgement {
	meter := l.env.Meter
	var branches []exact.Branch
	var gap error // It says why the branches may not be all.
	solve := func() { branches, gap = equilibria.Branches(sys, sys.Abbreviator().Abbreviate) }
	if err := meter.Try(meter.Left()/2, solve); err != nil {
		gap = err
	}
	result := Judgement{Verdict: Proved}
	for _, b := range withRadicals(sys.Field, branches) {
		switch one := l.judge.within(meter.Left()/2, func() Judgement { return l.listsBranch(sys, b) }); one.Verdict {
		case Refuted:
			return one
		case Open:
			result = one
		default:
		}
	}
	if gap != nil {
		return openBecause(fmt.Errorf("there may be other equilibria: %w", gap))
	}
	return result
}

// withRadicals splits each branch on a quadratic into its two roots, as an author would list them.
func withRadicals(f *field.Field, branches []exact.Branch) []exact.Branch {
	var all []exact.Branch
	for _, b := range branches {
		if !b.HasRoot() || b.Minimal.Degree(b.Root) != 2 || len(b.Free) > 0 {
			all = append(all, b)
			continue
		}
		k := b.Minimal.Coeffs(b.Root)
		middle := f.Quo(k[1].Neg(), f.Add(k[2], k[2]))
		discriminant := f.Sub(f.Mul(k[1], k[1]), f.Mul(poly.Int(4), f.Mul(k[2], k[0])))
		if radical, isReal := f.Sqrt(discriminant.Frac()); isReal {
			spread := f.Over(radical, f.Add(k[2], k[2]).Frac())
			all = append(all,
				withRoot(f, b, f.Plus(middle, spread), poly.Poly{}),
				withRoot(f, b, f.Minus(middle, spread), poly.Poly{}))
		}
	}
	return all
}

// withRoot returns b with a value in place of its root, and with the polynomial that is left to be zero.
func withRoot(f *field.Field, b exact.Branch, value poly.Frac, minimal poly.Poly) exact.Branch {
	point := exact.Point{}
	for v, x := range b.Point {
		point[v], _ = f.SubstFrac(x, b.Root, value)
	}
	b.Point, b.Minimal = point, minimal
	return b
}

// A writtenBranch is a branch in the terms of a claim.
type writtenBranch struct {
	point derivation.Point
	// variables are the solver's symbols that the claims do not have: a root, and totals without a name.
	variables []decide.Variable
	// equations say what the branch is: its coordinates, and the polynomial of its root.
	equations []*ast.Expr
	// conditions put it inside the ranges, and its root on that polynomial. The inequalities are strict,
	// so that a counterexample is one for all parameters near it, and so for generic ones.
	conditions []*ast.Expr
}

func (l equilibriumList) writeBranch(sys *exact.System, b exact.Branch) writtenBranch {
	f := sys.Field
	var w writtenBranch
	renamed := map[string]*ast.Expr{}
	for _, total := range sys.Conserved {
		if !total.IsParameter() && total.Naming != structure.Proportions && sys.Definitions[total.Name] == nil {
			v, _ := f.Lookup(total.Name)
			name := "(" + total.Sum.String() + ")"
			w.variables = append(w.variables, decide.Variable{Name: name, Range: f.Symbol(v).Range})
			renamed[total.Name] = ast.Name(name)
		}
	}
	if b.HasRoot() && !slices.Contains(sys.States, b.Root) {
		for _, symbol := range l.env.Derivation.Symbols {
			f.Reserve(symbol.Name)
		}
		name := f.FreshName("z")
		z := field.Of(f.Declare(field.Symbol{Name: name, Varies: true}))
		w.variables = append(w.variables, decide.Variable{Name: name, Dependent: true})
		b = withRoot(f, b, z, f.Subst(b.Minimal, b.Root, z).Num())
	}
	write := func(x poly.Frac) *ast.Expr { return ast.Substitute(f.Inline(f.Write(x)), renamed) }
	for i, v := range sys.States {
		if l.env.Structure.IsCounter(i) {
			continue
		}
		x := l.env.Model.Compartments[i]
		if _, isNumber := b.Point[v].Rat(); isNumber {
			w.conditions = append(w.conditions, x.Range.Condition(ast.Name(x.Name)))
		} else {
			w.conditions = append(w.conditions, inInterior(x))
		}
		if isFree := b.Point[v].Equal(field.Of(v)); !isFree {
			value := write(b.Point[v])
			w.point.Coordinates = append(w.point.Coordinates, ast.Definition{Name: x.Name, Expr: value})
			w.equations = append(w.equations, meaning.Equals(ast.Name(x.Name), value))
		}
	}
	if b.HasRoot() {
		isRoot := meaning.Equals(write(b.Minimal.Frac()), ast.Int(0))
		w.conditions = append(w.conditions, isRoot)
		w.equations = append(w.equations, isRoot)
	}
	return w
}

// listsBranch judges that one branch is listed wherever it is feasible.
func (l equilibriumList) listsBranch(sys *exact.System, b exact.Branch) Judgement {
	w := l.writeBranch(sys, b)
	if slices.ContainsFunc(l.points, func(listed derivation.Point) bool { return l.hasSameFormulas(w, listed) }) {
		return Judgement{Verdict: Proved}
	}
	scope, problem := l.problem(w.point, append(w.conditions, meaning.Word("feasible")), true)
	problem.Variables = append(problem.Variables, w.variables...)
	result := l.settle(scope, problem)
	if result.Verdict == Refuted && l.judge.explains {
		result.Lesson = missingBranch(w.equations)
	}
	return result
}

// hasSameFormulas reports whether a branch is a listed point by algebra alone. That is the usual case,
// and far less work than a question about where it is feasible.
func (l equilibriumList) hasSameFormulas(w writtenBranch, listed derivation.Point) (same bool) {
	meter := l.env.Meter
	_ = meter.Try(meter.Left()/2, func() {
		scope := l.env.ScopeAt(w.point, l.claim, listReading)
		problem := scope.Problem(scope.Spell(l.isAt(listed)))
		problem.Variables = append(problem.Variables, w.variables...)
		same = scope.Notes.Err == nil && decide.IsIdentity(meter, problem)
	})
	return same
}

// maxShownSize is the size of the longest equilibrium that is written out.
const maxShownSize = 1200

// missingBranch returns the lesson that a list lacks the equilibrium with these equations.
func missingBranch(equations []*ast.Expr) tutor.Lesson {
	for i, e := range equations {
		if field.Size(e) > maxShownSize {
			continue
		}
		// Abbreviations that were written out may cancel.
		if simple := field.Simplify(e.Arg(1)); field.Size(simple) < field.Size(e.Arg(1)) {
			equations[i] = meaning.Equals(e.Arg(0), simple)
		}
	}
	lesson := tutor.Lesson{Correct: ast.And(equations...)}
	if field.Size(lesson.Correct) <= maxShownSize {
		lesson.Add(tutor.SayList("missing", equations))
	} else {
		lesson.Add(tutor.Say("missing", "an equilibrium with long formulas, which epic analyze gives"))
	}
	return lesson
}
