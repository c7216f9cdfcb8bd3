package check

import (
	"errors"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/analysis/equilibria"
	"epic/internal/dsl/derivation"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A census judges that some points are equilibria, and that no other can be feasible.
type census struct {
	judge
	claim  derivation.Claim
	points []derivation.Point
}

func (j judge) equilibria(claim derivation.Claim, names []*ast.Expr) Judgement {
	if j.Structure.Timed {
		return Judgement{Verdict: Open, Reason: errors.New("the rates depend on t")}
	}
	claim.At, claim.Statement = derivation.Point{}, meaning.Word("equilibrium")
	c := census{judge: j, claim: claim}
	result := Judgement{Verdict: Proved}
	for _, name := range names {
		c.points = append(c.points, j.Point(name.Name()))
		if one := c.listedPoint(name.Name()); one.Verdict == Refuted {
			return one
		} else if one.Verdict == Open {
			result = one
		}
	}
	if rest := c.noOther(); rest.Verdict != Proved || result.Verdict == Proved {
		return rest
	}
	return result
}

func (c census) listedPoint(name string) Judgement {
	claim := c.claim
	claim.At = c.Point(name)
	f := c.find(claim, claim.Statement)
	result := verdictOf(f)
	if result.Verdict == Refuted {
		result.Add(tutor.Say("wrong", "%s is no equilibrium", ast.Name(name)))
		result.Add(tutor.Explain(f.scope, claim.Statement, f.Witness).Remarks...)
	}
	if f.Undefined {
		// A pair of roots may be listed for values at which they are not real.
		if c.ask(claim, f.scope.Reading, ast.New(ast.OpNot, meaning.Word("feasible")), asideEffort).Holds() {
			return Judgement{Verdict: Proved}
		}
		result.Reason = fmt.Errorf("at %s, %w", name, result.Reason)
	}
	if result.Verdict != Proved {
		return result
	}
	for _, total := range f.scope.Totals() {
		claim.Statement = meaning.Equals(total.Sum, ast.Name(total.Name))
		if result = verdictOf(c.find(claim, claim.Statement)); result.Verdict != Proved {
			result.Add(tutor.Say("wrong", "at %s, %s must be %s", ast.Name(name), total.Sum, ast.Name(total.Name)))
			return result
		}
	}
	return Judgement{Verdict: Proved}
}

// noOther solves the equations, and asks of each solution whether it is listed wherever it is feasible.
func (c census) noOther() Judgement {
	if c.claim.WithValues && !slices.ContainsFunc(c.Model.Parameters, func(p ast.Parameter) bool { return p.Value == nil }) {
		// Nothing is generic, so any equilibrium counts.
		if result := c.unsolved(false); result.Verdict != Open {
			return result
		}
	}
	sys, ok := c.specialised()
	if !ok {
		if result := c.unsolved(false); result.Verdict == Proved {
			return result
		}
		return Judgement{Verdict: Open, Reason: errors.New("the equations of the context could not be solved for parameters")}
	}
	var branches []exact.Branch
	var gap error
	if spent := c.Meter.Try(c.Meter.Left()/2, func() { branches, gap = equilibria.Branches(sys, sys.Abbreviator().Abbreviate) }); spent != nil {
		gap = spent
	}
	result := Judgement{Verdict: Proved}
	for _, b := range withRadicals(sys.Field, branches) {
		one := Judgement{Verdict: Open, Reason: budget.ErrSpent}
		if _ = c.Meter.Try(c.Meter.Left()/2, func() { one = c.branch(sys, b) }); one.Verdict == Refuted {
			return one
		} else if one.Verdict == Open {
			result = one
		}
	}
	if gap == nil && result.Verdict == Proved {
		return result
	}
	if other := c.unsolved(true); other.Verdict == Refuted {
		return other
	} else if other = c.unsolved(false); other.Verdict == Proved {
		return other
	}
	if gap != nil {
		return Judgement{Verdict: Open, Reason: fmt.Errorf("there may be other equilibria: %w", gap)}
	}
	return result
}

// unsolved asks whether every state at which the rates are zero is listed. With regular set, it
// asks only of those inside the ranges and with a regular Jacobian. By the implicit function
// theorem such a one exists for all parameters nearby, and so for generic ones.
func (c census) unsolved(regular bool) Judgement {
	result := Judgement{Verdict: Open, Reason: budget.ErrSpent}
	_ = c.Meter.Try(c.Meter.Left()/2, func() {
		var given []*ast.Expr
		for _, total := range c.Structure.Conserved {
			if start := total.Value(c.Model); start != nil && (c.claim.WithValues || total.IsParameter() || total.Naming == structure.Proportions) {
				if total.IsParameter() {
					start = total.Total()
				}
				given = append(given, meaning.Equals(total.Sum, start))
			}
		}
		for _, x := range c.Model.Compartments {
			if regular {
				given = append(given, inside(x))
			}
		}
		scope, problem := c.problem(derivation.Point{}, given, regular)
		if regular {
			problem.Given = ast.And(problem.Given, scope.IsRegular())
		}
		result = c.settle(scope, problem)
	})
	if result.Verdict == Refuted {
		var coordinates []*ast.Expr
		result.Counterexample = slices.DeleteFunc(result.Counterexample, func(a decide.Assignment) bool {
			_, isCompartment := c.Structure.Index(a.Name)
			if isCompartment {
				coordinates = append(coordinates, tutor.Valued(ast.Name(a.Name), a.Number))
			}
			return isCompartment && c.claim.WithValues
		})
		result.Add(tutor.SayList("missing", coordinates))
	}
	return result
}

func inside(c ast.Compartment) *ast.Expr {
	c.Range.LoOpen, c.Range.HiOpen = true, true
	return c.Range.Condition(ast.Name(c.Name))
}

// specialised returns the model with the values put in, and with the equations of the context
// solved for parameters. It returns false if others remain, which could make the parameters special.
func (c census) specialised() (*exact.System, bool) {
	scope := c.Scope(c.claim, meaning.Reading{Hosts: meaning.SusceptibleHosts})
	solved, ok := decide.Solved(c.Meter, scope.Problem(field.Truth(true)))
	isParameter := func(name string) bool {
		return c.Model.ParameterIndex(name) >= 0
	}
	values := map[string]*ast.Expr{}
	for _, p := range c.Model.Parameters {
		if value := solved[p.Name]; value != nil {
			values[p.Name] = value
			ok = ok && !slices.ContainsFunc(ast.Names(value), func(name string) bool { return !isParameter(name) })
		} else if c.claim.WithValues && p.Value != nil {
			values[p.Name] = p.Value
		}
	}
	// An equation on the state may well hold a condition on the parameters or on a total.
	for name, value := range solved {
		_, isCompartment := c.Structure.Index(name)
		ok = ok && (isParameter(name) || isCompartment && value.IsInt(0) || c.isSum(name, value))
	}
	if !ok || scope.Err != nil {
		return nil, false
	} else if len(values) == 0 {
		return c.System(), true
	}
	m := *c.Model
	m.Compartments, m.Definitions, m.Assumptions, m.Infections = slices.Clone(m.Compartments), slices.Clone(m.Definitions), nil, nil
	for i, x := range m.Compartments {
		m.Compartments[i].Rate = ast.Substitute(x.Rate, values)
	}
	for i, d := range m.Definitions {
		m.Definitions[i].Expr = ast.Substitute(d.Expr, values)
	}
	return exact.General(c.Meter, structure.Of(c.Meter, &m)), true
}

// isSum reports whether a name is a total, with a value that is still a sum of compartments.
func (c census) isSum(name string, value *ast.Expr) bool {
	return c.Structure.Definitions[name] != nil && !c.Structure.IsConstant(value)
}

// branch asks whether one solution is listed wherever it is feasible. The inequalities are made
// strict, so that a counterexample is one for all parameters near it, and so for generic ones.
func (c census) branch(sys *exact.System, b exact.Branch) Judgement {
	f := sys.Field
	var variables []decide.Variable
	own := map[string]*ast.Expr{} // the solver's names that the claims do not have
	for _, total := range sys.Conserved {
		if !total.IsParameter() && total.Naming != structure.Proportions && sys.Definitions[total.Name] == nil {
			v, _ := f.Lookup(total.Name)
			name := "(" + total.Sum.String() + ")"
			variables, own[total.Name] = append(variables, decide.Variable{Name: name, Range: f.Symbol(v).Range}), ast.Name(name)
		}
	}
	if b.HasRoot() && !slices.Contains(sys.States, b.Root) {
		z := f.Declare(field.Symbol{Name: c.unusedName(f, "z"), Varies: true})
		variables = append(variables, decide.Variable{Name: f.Symbol(z).Name, Dependent: true})
		b = withRoot(f, b, field.Of(z), f.Subst(b.Minimal, b.Root, field.Of(z)).Num())
	}
	write := func(x poly.Frac) *ast.Expr { return ast.Substitute(f.Inline(f.Write(x)), own) }
	var point derivation.Point
	var given, shown []*ast.Expr
	for i, v := range sys.States {
		x := c.Model.Compartments[i]
		if c.Structure.IsCounter(i) {
			continue
		}
		if _, isNumber := b.Point[v].Rat(); isNumber {
			given = append(given, x.Range.Condition(ast.Name(x.Name)))
		} else {
			given = append(given, inside(x))
		}
		if !b.Point[v].Equal(field.Of(v)) {
			value := write(b.Point[v])
			point.Coordinates = append(point.Coordinates, ast.Definition{Name: x.Name, Expr: value})
			shown = append(shown, meaning.Equals(ast.Name(x.Name), value))
		}
	}
	if b.HasRoot() {
		given = append(given, meaning.Equals(write(b.Minimal.Frac()), ast.Int(0)))
		shown = append(shown, given[len(given)-1])
	}
	if c.isListed(point, variables) {
		return Judgement{Verdict: Proved}
	}
	scope, problem := c.problem(point, append(given, meaning.Word("feasible")), true)
	problem.Variables = append(problem.Variables, variables...)
	result := c.settle(scope, problem)
	if result.Verdict == Refuted {
		for i, e := range shown {
			// Abbreviations that were written out may cancel.
			if field.Size(e) > maxShown {
				continue
			}
			if simple := field.Simplify(e.Arg(1)); field.Size(simple) < field.Size(e.Arg(1)) {
				shown[i] = meaning.Equals(e.Arg(0), simple)
			}
		}
		if result.Correct = ast.And(shown...); field.Size(result.Correct) <= maxShown {
			result.Add(tutor.SayList("missing", shown))
		} else {
			result.Add(tutor.Say("missing", "an equilibrium with long formulas, which epic analyze gives"))
		}
	}
	return result
}

// isListed reports whether a point has the formulas of one of those listed. That is the usual case,
// and far less work than a question about where it is feasible.
func (c census) isListed(point derivation.Point, variables []decide.Variable) bool {
	return slices.ContainsFunc(c.points, func(listed derivation.Point) (same bool) {
		_ = c.Meter.Try(c.Meter.Left()/2, func() {
			scope := c.ScopeAt(point, c.claim, meaning.Reading{Hosts: meaning.SusceptibleHosts})
			problem := scope.Problem(scope.Spell(c.isAt(listed)))
			problem.Variables = append(problem.Variables, variables...)
			same = scope.Err == nil && decide.IsIdentity(c.Meter, problem)
		})
		return same
	})
}

// maxShown is the size of the longest equilibrium that is written out.
const maxShown = 1200

func (c census) unusedName(f *field.Field, name string) string {
	for _, symbol := range c.Symbols {
		f.Reserve(symbol.Name)
	}
	return f.FreshName(name)
}

// withRoot returns b with a value in place of its root.
func withRoot(f *field.Field, b exact.Branch, value poly.Frac, minimal poly.Poly) exact.Branch {
	point := exact.Point{}
	for v, x := range b.Point {
		point[v], _ = f.SubstFrac(x, b.Root, value)
	}
	b.Point, b.Minimal = point, minimal
	return b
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
			all = append(all, withRoot(f, b, f.Plus(middle, spread), poly.Poly{}), withRoot(f, b, f.Minus(middle, spread), poly.Poly{}))
		}
	}
	return all
}

// problem asks whether an equilibrium at a point, which meets the conditions, is one of those
// listed. If generic, the ends of the parameters' ranges are left out.
func (c census) problem(at derivation.Point, conditions []*ast.Expr, generic bool) (*meaning.Scope, decide.Problem) {
	claim := c.claim
	if conditions = append(conditions, meaning.Word("equilibrium")); claim.Given != nil {
		conditions = append(conditions, claim.Given)
	}
	claim.Given = ast.And(conditions...)
	scope := c.ScopeAt(at, claim, meaning.Reading{Hosts: meaning.SusceptibleHosts})
	var matches []*ast.Expr
	for _, p := range c.points {
		matches = append(matches, decide.Defined(scope.Spell(c.isAt(p))))
	}
	problem := scope.Problem(ast.Or(matches...))
	for i, v := range problem.Variables {
		fixed := c.claim.Given != nil && c.Mentions(c.claim.Given, v.Name)
		if r := v.Range; generic && !v.State && !fixed && (r.Lo == nil || r.Hi == nil || r.Lo.Cmp(r.Hi) != 0) {
			problem.Variables[i].Range.LoOpen, problem.Variables[i].Range.HiOpen = true, true
		}
	}
	return scope, problem
}

func (c census) settle(scope *meaning.Scope, problem decide.Problem) Judgement {
	f := finding{scope: scope}
	if scope.Err == nil {
		f.Result = decide.Decide(c.Meter, problem)
	}
	// A solution may well be never feasible, or never real.
	f.Empty, f.Undefined = false, false
	if f.Witness != nil && slices.ContainsFunc(c.Symbols, func(s ast.Parameter) bool { return c.spansFamily(s.Name, problem) }) {
		return Judgement{Verdict: Open, Reason: errors.New("a family must give each of its own symbols as one of its compartments, as in S = K")}
	}
	return verdictOf(f)
}

// spansFamily reports whether a listed point has a symbol that could be chosen to fit.
func (c census) spansFamily(symbol string, problem decide.Problem) bool {
	return slices.Contains(ast.Names(problem.Goal), symbol) && !c.Mentions(c.claim.Given, symbol)
}

// isAt returns the condition that the state is the point. A symbol that is one of its coordinates
// spans a family, and so takes that compartment's value.
func (c census) isAt(p derivation.Point) *ast.Expr {
	spans := map[string]*ast.Expr{}
	var conditions []*ast.Expr
	for _, x := range p.Coordinates {
		if own, _ := c.Structure.Index(x.Name); c.Structure.IsCounter(own) {
			continue
		}
		i := slices.IndexFunc(c.Symbols, func(s ast.Parameter) bool { return x.Expr.Op() == ast.OpName && s.Name == x.Expr.Name() })
		if i >= 0 && spans[x.Expr.Name()] == nil && !c.Mentions(c.claim.Given, x.Expr.Name()) {
			spans[x.Expr.Name()] = ast.Name(x.Name)
			conditions = append(conditions, c.Symbols[i].Range.Condition(ast.Name(x.Name)))
		}
		conditions = append(conditions, meaning.Equals(ast.Name(x.Name), x.Expr))
	}
	return ast.Substitute(ast.And(conditions...), spans)
}
