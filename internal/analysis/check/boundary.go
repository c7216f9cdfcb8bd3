package check

// A counterexample on a boundary, such as I = 0 or R0 = 1, may show no more than a "<" that should be
// "<=". This file looks for one off the boundary, which says more, or else proves that there is none.

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/symbolic/decide"
)

// These give the other form of an inequality.
var (
	weakForms   = map[ast.Op]ast.Op{ast.OpLt: ast.OpLe, ast.OpGt: ast.OpGe}
	strictForms = map[ast.Op]ast.Op{ast.OpLe: ast.OpLt, ast.OpGe: ast.OpGt}
)

func asEquation(inequality *ast.Expr) *ast.Expr { return ast.New(ast.OpEq, inequality.Args()...) }

// isTight reports whether the sides of an inequality are equal at the counterexample.
func (f finding) isTight(inequality *ast.Expr) bool {
	holds, known := f.result.Witness.Holds(f.scope.Spell(asEquation(inequality)))
	return known && holds
}

// offBoundary returns the best counterexample to a refuted part, and a remark if it fails only on a boundary.
func (j judge) offBoundary(f finding) (witness *decide.Witness, remarks []tutor.Remark) {
	witness = f.result.Witness
	_ = j.meter.Try(inquiryEffort, func() {
		var off *decide.Witness
		if weak, isStrict := weakForms[f.part.Op()]; isStrict && f.isTight(f.part) {
			off, remarks = j.offOwnBoundary(f, ast.New(weak, f.part.Args()...))
		} else {
			off, remarks = j.offContextBoundary(f)
		}
		if off != nil {
			witness = off
		}
	})
	return witness, remarks
}

// offOwnBoundary asks about the weak form of a part that is a strict inequality.
func (j judge) offOwnBoundary(f finding, weak *ast.Expr) (*decide.Witness, []tutor.Remark) {
	r := j.askAside(f, weak)
	if r.Proved {
		const text = "it fails only where the two sides are equal; %s is proved"
		return nil, []tutor.Remark{tutor.Say(tutor.Boundary, text, weak)}
	}
	return r.Witness, nil
}

// offContextBoundary asks about a part again, with the inequalities of its context made strict.
func (j judge) offContextBoundary(f finding) (*decide.Witness, []tutor.Remark) {
	claim, reading := f.scope.Claim, f.scope.Reading
	// What is always on its bound, such as I at a disease-free point, marks no boundary.
	bounds := slices.DeleteFunc(j.strictBounds(f), func(e *ast.Expr) bool {
		return f.isTight(e) && j.ask(claim, reading, asEquation(e), asideEffort/5).Proved
	})
	tight := slices.DeleteFunc(slices.Clone(bounds), func(e *ast.Expr) bool { return !f.isTight(e) })
	if len(tight) == 0 {
		return nil, nil
	}
	askWithin := func(strict []*ast.Expr) decide.Result {
		return j.ask(assuming(claim, strict...), reading, f.part, asideEffort)
	}
	if r := askWithin(bounds); !r.Holds() {
		return r.Witness, nil
	}
	// One bound, or those that the counterexample lies on, are usually enough.
	for _, fewer := range [][]*ast.Expr{tight[:1], tight[len(tight)-1:], tight} {
		if askWithin(fewer).Holds() {
			bounds = fewer
			break
		}
	}
	const text = "it fails only on a boundary; given %s as well, it is proved"
	return nil, []tutor.Remark{tutor.Say(tutor.Boundary, text, ast.And(bounds...))}
}

// strictBounds returns the strict forms of the weak inequalities that the counterexample has to meet:
// those of the claim's "given", and the ranges of the compartments, of the parameters and of time.
func (j judge) strictBounds(f finding) []*ast.Expr {
	claim := f.scope.Claim
	conditions := []*ast.Expr{meaning.Given(claim)}
	for _, c := range j.env.Model.Compartments {
		if !f.scope.Point.Gives(c.Name) || meaning.HasWord(claim.Given, "feasible") {
			conditions = append(conditions, c.Range.Condition(ast.Name(c.Name)))
		}
	}
	for _, p := range j.env.Parameters() {
		conditions = append(conditions, p.Range.Condition(ast.Name(p.Name)))
	}
	conditions = append(conditions, ast.New(ast.OpGe, ast.New(ast.OpTime), ast.Int(0)))
	var bounds []*ast.Expr
	for _, condition := range conditions {
		for _, e := range ast.Conjuncts(condition) {
			if strict, isWeak := strictForms[e.Op()]; isWeak && f.result.Witness.Covers(f.scope.Spell(e)) {
				bounds = append(bounds, ast.New(strict, e.Args()...))
			}
		}
	}
	return bounds
}
