package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/structure"
	"epic/internal/analysis/system"
	"epic/internal/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// equilibria judges that the named points are equilibria, and that no other can be feasible.
func (j judge) equilibria(claim derivation.Claim, names []*ast.Expr) Judgement {
	if j.Structure.Timed {
		return Judgement{Verdict: Open, Reason: errors.New("the rates depend on t")}
	}
	result := Judgement{Verdict: Proved}
	for _, name := range names {
		one := j.listedPoint(claim, name.Name())
		if one.Verdict == Refuted {
			return one
		} else if one.Verdict == Open {
			result = one
		}
	}
	if rest := j.noOther(claim, names); rest.Verdict != Proved || result.Verdict == Proved {
		return rest
	}
	return result
}

func (j judge) listedPoint(claim derivation.Claim, name string) Judgement {
	claim.At, claim.Statement = name, meaning.Word("equilibrium")
	f := j.find(claim, claim.Statement)
	result := verdictOf(f)
	if result.Verdict == Refuted {
		result.Add(tutor.Say("wrong", "%s is no equilibrium", ast.Name(name)))
		result.Add(tutor.Explain(f.scope, claim.Statement, f.Witness).Remarks...)
	}
	if result.Verdict != Proved {
		return result
	}
	for _, c := range f.scope.Totals() {
		claim.Statement = meaning.Equals(c.Sum, ast.Name(c.Name))
		if result = verdictOf(j.find(claim, claim.Statement)); result.Verdict != Proved {
			result.Add(tutor.Say("wrong", "at %s, %s must be %s", ast.Name(name), c.Sum, ast.Name(c.Name)))
			return result
		}
	}
	return Judgement{Verdict: Proved}
}

// noOther solves the equations, and asks of each branch whether it is listed wherever it is feasible.
func (j judge) noOther(claim derivation.Claim, names []*ast.Expr) Judgement {
	claim.At = ""
	direct := j.directly(claim, names)
	if direct != nil && direct.Verdict != Open {
		return *direct
	}
	sys, special := j.specialised(claim)
	var branches []system.Branch
	var gap error
	if spent := j.Meter.Try(j.Meter.Left()/2, func() { branches, gap = equilibria.Branches(sys, nil) }); spent != nil {
		gap = spent
	}
	result := Judgement{Verdict: Proved}
	if special {
		gap = cmp.Or(gap, errors.New("the context holds an equation that gives no parameter by name"))
	}
	if gap != nil {
		result = Judgement{Verdict: Open, Reason: fmt.Errorf("there may be other equilibria: %w", gap)}
	}
	for _, b := range branches {
		one := j.branch(claim, names, sys, b)
		if one.Verdict == Refuted && !special {
			return one
		} else if one.Verdict == Open && result.Verdict == Proved {
			result = one
		}
	}
	return result
}

// directly judges a claim with a value for every parameter, where nothing is generic. It returns
// nil for any other.
func (j judge) directly(claim derivation.Claim, names []*ast.Expr) *Judgement {
	if !claim.WithValues || slices.ContainsFunc(j.Model.Parameters, func(p ast.Parameter) bool { return p.Value == nil }) {
		return nil
	}
	given := []*ast.Expr{meaning.Word("equilibrium")}
	for _, c := range j.Structure.Conserved {
		if start := c.Start(j.Model); start != nil {
			given = append(given, meaning.Equals(c.Sum, start))
		}
	}
	result := j.listed(claim, names, given, nil, false)
	if result.Verdict == Refuted {
		var coordinates []*ast.Expr
		for _, a := range result.Counterexample {
			coordinates = append(coordinates, tutor.Valued(ast.Name(a.Name), a.Number))
		}
		result.Add(tutor.SayList("missing", coordinates))
		result.Counterexample = nil
	}
	return &result
}

// specialised returns the model with the parameters that the context gives by an equation as
// definitions, and whether another equation remains that could make them special.
func (j judge) specialised(claim derivation.Claim) (sys *system.System, special bool) {
	values := map[string]*ast.Expr{}
	for _, p := range j.Model.Parameters {
		if claim.WithValues && p.Value != nil {
			values[p.Name] = p.Value
		}
	}
	inline := j.Model.Inliner()
	context := slices.Concat(j.Model.Assumptions, j.Assumptions)
	if claim.Given != nil {
		context = append(context, claim.Given)
	}
	for _, e := range decide.Conjuncts(ast.And(context...)) {
		e = ast.Substitute(inline(e), values)
		if e.Op() != ast.OpEq || e.Arg(0).Op() != ast.OpName || !j.Structure.IsConstant(e) || ast.Has(e, ast.OpWord) ||
			slices.ContainsFunc(ast.Names(e), func(name string) bool { return !j.isParameter(name) }) || slices.Contains(ast.Names(e.Arg(1)), e.Arg(0).Name()) {
			special = special || ast.Has(e, ast.OpEq)
			continue
		}
		one := map[string]*ast.Expr{e.Arg(0).Name(): e.Arg(1)}
		for name, value := range values {
			values[name] = ast.Substitute(value, one)
		}
		values[e.Arg(0).Name()] = e.Arg(1)
	}
	if len(values) == 0 {
		return j.System(), special
	}
	m := *j.Model
	m.Compartments, m.Definitions, m.Assumptions, m.Infections = slices.Clone(m.Compartments), slices.Clone(m.Definitions), nil, nil
	for i, c := range m.Compartments {
		m.Compartments[i].Rate = ast.Substitute(c.Rate, values)
	}
	for i, d := range m.Definitions {
		m.Definitions[i].Expr = ast.Substitute(d.Expr, values)
	}
	return system.General(j.Meter, structure.Of(j.Meter, &m)), special
}

func (j judge) isParameter(name string) bool {
	return slices.ContainsFunc(j.Model.Parameters, func(p ast.Parameter) bool { return p.Name == name })
}

// branch asks whether one solution is listed wherever it is feasible. The inequalities are made
// strict, so that a counterexample is one for all parameters near it, and so for generic ones.
func (j judge) branch(claim derivation.Claim, names []*ast.Expr, sys *system.System, b system.Branch) Judgement {
	f := sys.Field
	var variables []decide.Variable
	own := map[string]*ast.Expr{} // the names of the solver, in those of a claim
	for _, c := range sys.Conserved {
		if !c.IsParameter && sys.Definitions[c.Name] == nil {
			variables = append(variables, decide.Variable{Name: c.Sum.String(), Range: field.Positive.Range()})
			own[c.Name] = ast.Name(c.Sum.String())
		}
	}
	if b.HasRoot() && !slices.Contains(sys.States, b.Root) {
		variables = append(variables, decide.Variable{Name: "root z"})
		b = renamedRoot(sys, b, "root z")
	}
	write := func(x poly.Frac) *ast.Expr { return ast.Substitute(f.Inline(f.Write(x)), own) }
	var given, shown []*ast.Expr
	for i, v := range sys.States {
		c := j.Model.Compartments[i]
		x, value := ast.Name(c.Name), write(b.Point[v])
		if _, isNumber := b.Point[v].Rat(); !isNumber {
			inside := c.Range
			inside.LoOpen, inside.HiOpen = true, true
			given = append(given, decide.Within(x, inside))
		}
		if !b.Point[v].Equal(field.Of(v)) {
			given = append(given, meaning.Equals(x, value))
			shown = append(shown, meaning.Equals(x, write(f.Tidy(b.Point[v]))))
		}
	}
	if b.HasRoot() {
		given = append(given, meaning.Equals(write(b.Minimal.Frac()), ast.Int(0)))
		shown = append(shown, given[len(given)-1])
	}
	result := Judgement{Verdict: Open, Reason: budget.ErrSpent}
	_ = j.Meter.Try(j.Meter.Left()/2, func() { result = j.listed(claim, names, given, variables, true) })
	if result.Verdict == Refuted {
		for i, e := range shown {
			shown[i] = ast.Substitute(e, map[string]*ast.Expr{"root z": ast.Name(f.FreshName("z"))})
		}
		result.Correct = ast.And(shown...)
		result.Add(tutor.SayList("missing", shown))
	}
	return result
}

// renamedRoot gives a name to a root that is no compartment.
func renamedRoot(sys *system.System, b system.Branch, name string) system.Branch {
	f := sys.Field
	z := f.Declare(field.Symbol{Name: name, Varies: true})
	point := system.Point{}
	for v, x := range b.Point {
		point[v], _ = f.SubstFrac(x, b.Root, field.Of(z))
	}
	b.Point, b.Minimal, b.Root = point, f.Subst(b.Minimal, b.Root, field.Of(z)).Num(), z
	return b
}

// listed asks whether a state that meets the conditions is one of the named points. If generic,
// the ends of the parameters' ranges are left out.
func (j judge) listed(claim derivation.Claim, names, conditions []*ast.Expr, more []decide.Variable, generic bool) Judgement {
	if claim.Given != nil {
		conditions = append(conditions, claim.Given)
	}
	claim.Given = ast.And(conditions...)
	scope := j.Scope(claim, meaning.Reading{Hosts: meaning.SusceptibleHosts})
	var matches []*ast.Expr
	for _, name := range names {
		matches = append(matches, decide.Real(scope.Spell(j.isAt(j.Point(name.Name())))))
	}
	problem := scope.Problem(ast.Or(matches...))
	problem.Variables = append(problem.Variables, more...)
	for i, v := range problem.Variables {
		if r := v.Range; generic && !v.State && (r.Lo == nil || r.Hi == nil || r.Lo.Cmp(r.Hi) != 0) {
			problem.Variables[i].Range.LoOpen, problem.Variables[i].Range.HiOpen = true, true
		}
	}
	f := finding{scope: scope}
	if scope.Err == nil {
		f.Result = decide.Decide(j.Meter, problem)
	}
	result := verdictOf(f)
	result.Vacuous = false // a branch may well be never feasible
	if f.Undefined && !generic || f.Undefined && len(names) > 0 && !j.isInfeasible(problem) {
		return result
	} else if f.Undefined {
		return Judgement{Verdict: Proved}
	}
	if result.Verdict == Refuted && slices.ContainsFunc(j.Symbols, func(s ast.Parameter) bool { return slices.Contains(ast.Names(problem.Goal), s.Name) }) {
		return Judgement{Verdict: Open, Reason: errors.New("a family must give each of its own symbols as one of its compartments, as in S = K")}
	}
	result.Counterexample = slices.DeleteFunc(result.Counterexample, func(a decide.Assignment) bool { return a.Name == "root z" })
	return result
}

func (j judge) isInfeasible(p decide.Problem) bool {
	p.Goal = field.Truth(false)
	return decide.Decide(j.Meter, p).Proved
}

// isAt returns the condition that the state is the point. A symbol that is one of its coordinates
// spans a family, and so takes that compartment's value.
func (j judge) isAt(p derivation.Point) *ast.Expr {
	spans := map[string]*ast.Expr{}
	var conditions []*ast.Expr
	for _, c := range p.Coordinates {
		i := slices.IndexFunc(j.Symbols, func(s ast.Parameter) bool { return c.Expr.Op() == ast.OpName && s.Name == c.Expr.Name() })
		if i >= 0 && spans[c.Expr.Name()] == nil {
			spans[c.Expr.Name()] = ast.Name(c.Name)
			conditions = append(conditions, decide.Within(ast.Name(c.Name), j.Symbols[i].Range))
		}
		conditions = append(conditions, meaning.Equals(ast.Name(c.Name), c.Expr))
	}
	return ast.Substitute(ast.And(conditions...), spans)
}
