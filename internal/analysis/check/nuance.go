package check

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// asideEffort bounds the work on a question that only adds to a verdict.
const asideEffort = 150 * budget.Millisecond

// ask decides another statement in the context of a claim.
func (j judge) ask(claim derivation.Claim, reading meaning.Reading, statement *ast.Expr, effort budget.Work) decide.Result {
	return j.askAt(claim.At, claim, reading, statement, effort)
}

func (j judge) askAt(point derivation.Point, claim derivation.Claim, reading meaning.Reading, statement *ast.Expr, effort budget.Work) (result decide.Result) {
	_ = j.Meter.Try(min(effort, j.Meter.Left()/2), func() {
		scope := j.ScopeAt(point, claim, reading)
		if problem := scope.Problem(scope.Spell(statement)); scope.Err == nil {
			result = decide.Decide(j.Meter, problem)
		}
	})
	return result
}

// threshold says of a part that is refuted whether it gives a formula for R0 that is on the same
// side of 1. That counts only if R0 does cross 1, so the values are left out.
func (j judge) threshold(claim derivation.Claim, part *ast.Expr) Verdict {
	claimed, ok := claimedR0(part)
	if !ok || part.Op() != ast.OpEq {
		return Refuted
	}
	claim.WithValues = false
	r0, one := meaning.Word("R0"), ast.Int(1)
	compare := func(op ast.Op, x *ast.Expr) *ast.Expr { return ast.New(op, x, one) }
	verdict := Refuted
	for _, reading := range j.readings(claim, part) {
		questions := []struct {
			statement *ast.Expr
			holds     bool
		}{
			// An iff would overlook a formula that only touches 1.
			{ast.Or(compare(ast.OpLe, r0), compare(ast.OpGt, claimed)), true},
			{ast.Or(compare(ast.OpGe, r0), compare(ast.OpLt, claimed)), true},
			{compare(ast.OpLe, r0), false},
			{compare(ast.OpGe, r0), false},
		}
		found := SameThreshold
		for i := 0; i < len(questions) && found != Refuted; i++ {
			if r := j.ask(claim, reading, questions[i].statement, budget.Unlimited); !r.Proved && r.Witness == nil {
				found = Open
			} else if r.Proved != questions[i].holds {
				found = Refuted
			}
		}
		if found == SameThreshold {
			return found
		}
		if found == Open {
			verdict = Open
		}
	}
	return verdict
}

func (j judge) addCautions(result *Judgement, f finding) {
	if result.Verdict == Open && !f.Undefined {
		return
	}
	for _, caution := range f.scope.Cautions {
		result.Add(tutor.Say("note", caution))
	}
	if len(j.Model.Events) > 0 && (meaning.HasSpectral(f.part) || slices.ContainsFunc([]string{"conserved", "solution", "equilibrium"}, func(word string) bool {
		return meaning.HasWord(f.part, word)
	})) {
		result.Add(tutor.Say("note", "this is about the model before any event"))
	}
	if meaning.HasWord(f.part, "stable") {
		result.Add(tutor.Say("note", `"stable" means locally`))
	}
	for _, c := range f.scope.Completed {
		result.Add(tutor.Say("note", "the point leaves %s to the total", meaning.Equals(ast.Name(c.Name), c.Expr)))
	}
	if result.Verdict == Proved && !result.Vacuous {
		result.Add(j.whereDefined(f)...)
	}
	result.Add(j.whichR0(f)...)
	result.Add(j.doubtsAboutPoint(f)...)
}

// doubtsAboutPoint says if the point of a claim about an equilibrium breaks a total, or is no equilibrium.
func (j judge) doubtsAboutPoint(f finding) (remarks []tutor.Remark) {
	fails := func(e *ast.Expr) bool { return j.ask(f.scope.Claim, f.scope.Reading, e, asideEffort).Witness != nil }
	isSpectral := meaning.HasSpectral(f.part)
	if !isSpectral && !meaning.HasWord(f.part, "equilibrium") && !meaning.HasWord(f.part, "feasible") {
		return nil
	}
	for _, total := range f.scope.FixedTotals() {
		if fails(total) {
			remarks = append(remarks, tutor.Say("warning", "at this point %s is not %s, so the model never comes to it", total.Args()...))
		}
	}
	if isSpectral && f.Proved && f.scope.Claim.At.Coordinates != nil && fails(meaning.Word("equilibrium")) {
		remarks = append(remarks, tutor.Say("warning", "the point is no equilibrium, so this is only about the eigenvalues there"))
	}
	return remarks
}

// whereDefined gives the condition under which proved equations are real, unless they always are.
func (j judge) whereDefined(f finding) []tutor.Remark {
	conditions := f.scope.RealConditions(f.part)
	if len(conditions) == 0 || !decide.IsEquations(f.scope.Spell(f.part)) {
		return nil
	}
	conditions = slices.DeleteFunc(conditions, func(c *ast.Expr) bool { return j.ask(f.scope.Claim, f.scope.Reading, c, asideEffort).Proved })
	if len(conditions) == 0 {
		return nil
	}
	return []tutor.Remark{tutor.Say("note", "this is proved where it is defined, which is where %s", ast.And(conditions...))}
}

// whichR0 says which of the meanings of R0 a verdict rests on.
func (j judge) whichR0(f finding) []tutor.Remark {
	claim := f.scope.Claim
	own := j.ownR0(ast.And(f.part, given(claim)))
	if own != nil && !meaning.HasWord(f.part, "R0") {
		general := derivation.Claim{Statement: meaning.Equals(meaning.Word("R0"), own)}
		var differs bool
		_ = j.Meter.Try(min(4*asideEffort, j.Meter.Left()/2), func() { differs = j.find(general, general.Statement).Witness != nil })
		if differs {
			return []tutor.Remark{tutor.Say("note", "%s is as the files define it, which is not the next-generation number", own)}
		}
	}
	if !usesR0(claim, f.part) {
		return nil
	}
	var remarks []tutor.Remark
	if j.ownR0(nil) != nil {
		remarks = append(remarks, tutor.Say("note", "the R0 that is claimed is the next-generation number, and not the one that the files define"))
	}
	switch free := strings.Join(j.FreeHosts(claim), ", "); {
	case free == "":
	case f.scope.Hosts == meaning.InitialHosts:
		remarks = append(remarks, tutor.Say("note", "R0 is taken at the initial value of "+free))
	case f.scope.Hosts == meaning.SusceptibleHosts:
		remarks = append(remarks, tutor.Say("note", "R0 is taken for a wholly susceptible population"))
	default:
		remarks = append(remarks, tutor.Say("note", "R0 is taken as a formula in "+free+", which is the effective number"))
	}
	return remarks
}

// ownR0 returns the name by which the files define R0, if e uses it or is nil.
func (j judge) ownR0(e *ast.Expr) *ast.Expr {
	for _, name := range derivation.NamesOfR0 {
		isDefined := slices.ContainsFunc(j.Model.Definitions, func(d ast.Definition) bool { return d.Name == name }) || j.Model.ParameterIndex(name) >= 0
		if isDefined && (e == nil || slices.Contains(ast.Names(e), name)) {
			return ast.Name(name)
		}
	}
	return nil
}

// offBoundary looks into a counterexample that lies on a boundary of the context. It returns one
// that does not, which says more, or else a remark if the claim is proved without the boundary.
func (j judge) offBoundary(f finding) (better finding, remarks []tutor.Remark) {
	better = f
	_ = j.Meter.Try(4*asideEffort, func() {
		claim := f.scope.Claim
		isTight := func(inequality *ast.Expr) bool {
			holds, known := f.Witness.Holds(f.scope.Spell(meaning.Equals(inequality.Arg(0), inequality.Arg(1))))
			return known && holds
		}
		if weak := weakened(f.part); weak != nil && isTight(weak) {
			r := j.ask(claim, f.scope.Reading, weak, asideEffort)
			if r.Proved {
				remarks = append(remarks, tutor.Say("boundary", "it fails only where the two sides are equal; %s is proved", weak))
			} else if r.Witness != nil {
				better.Witness = r.Witness
			}
			return
		}
		within := func(strict ...*ast.Expr) decide.Result {
			narrowed := claim
			narrowed.Given = ast.And(given(claim), ast.And(strict...))
			return j.ask(narrowed, f.scope.Reading, f.part, asideEffort)
		}
		bounds := j.strictBounds(f.scope, f.Witness)
		// What is always on its bound, such as I at a disease-free point, marks no boundary.
		bounds = slices.DeleteFunc(bounds, func(e *ast.Expr) bool {
			return isTight(e) && j.ask(claim, f.scope.Reading, meaning.Equals(e.Arg(0), e.Arg(1)), asideEffort/5).Proved
		})
		tight := slices.DeleteFunc(slices.Clone(bounds), func(e *ast.Expr) bool { return !isTight(e) })
		if len(tight) == 0 {
			return
		}
		r := within(bounds...)
		if r.Witness != nil {
			better.Witness = r.Witness
		}
		if !r.Holds() {
			return
		}
		for _, fewer := range [][]*ast.Expr{tight[:1], tight[len(tight)-1:], tight} {
			if within(fewer...).Holds() {
				bounds = fewer
				break
			}
		}
		remarks = append(remarks, tutor.Say("boundary", "it fails only on a boundary; given %s as well, it is proved", ast.And(bounds...)))
	})
	return better, remarks
}

func weakened(e *ast.Expr) *ast.Expr {
	switch e.Op() {
	case ast.OpLt:
		return ast.New(ast.OpLe, e.Args()...)
	case ast.OpGt:
		return ast.New(ast.OpGe, e.Args()...)
	default:
		return nil
	}
}

// strictBounds returns the strict forms of the weak inequalities in a claim's context.
func (j judge) strictBounds(scope *meaning.Scope, w *decide.Witness) []*ast.Expr {
	var weak, strict []*ast.Expr
	if scope.Claim.Given != nil {
		weak = ast.Conjuncts(scope.Claim.Given)
	}
	for _, c := range j.Model.Compartments {
		if !scope.Gives(c.Name) || meaning.HasWord(scope.Claim.Given, "feasible") {
			weak = append(weak, ast.Conjuncts(c.Range.Condition(ast.Name(c.Name)))...)
		}
	}
	for _, p := range slices.Concat(j.Model.Parameters, j.Symbols) {
		weak = append(weak, ast.Conjuncts(p.Range.Condition(ast.Name(p.Name)))...)
	}
	weak = append(weak, ast.New(ast.OpGe, ast.New(ast.OpTime), ast.Int(0)))
	for _, e := range weak {
		op := map[ast.Op]ast.Op{ast.OpLe: ast.OpLt, ast.OpGe: ast.OpGt}[e.Op()]
		if op.IsComparison() && w.Covers(scope.Spell(e)) {
			strict = append(strict, ast.New(op, e.Args()...))
		}
	}
	return strict
}
