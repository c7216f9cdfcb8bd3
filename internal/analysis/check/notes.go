package check

// A verdict can mislead if the claim was read otherwise than its author meant. This file adds the
// notes that say how it was read, and the warnings about its point.

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/symbolic/decide"
)

func note(text string, formulas ...*ast.Expr) tutor.Remark {
	return tutor.Say(tutor.Note, text, formulas...)
}

func (j judge) addNotes(result *Judgement, f finding) {
	if result.Verdict == Open && !f.result.Undefined {
		return
	}
	for _, caution := range f.scope.Notes.Cautions {
		result.Add(note(caution))
	}
	isAboutLongRun := meaning.HasSpectral(f.part) || meaning.HasWord(f.part, "conserved", "solution", "equilibrium")
	if len(j.env.Model.Events) > 0 && isAboutLongRun {
		result.Add(note("this is about the model before any event"))
	}
	if meaning.HasWord(f.part, "stable") {
		result.Add(note(`"stable" means locally`))
	}
	for _, c := range f.scope.Point.Completed {
		result.Add(note("the point leaves %s to the total", meaning.Equals(ast.Name(c.Name), c.Expr)))
	}
	if result.Verdict == Proved && !result.Vacuous {
		result.Add(j.notesOnDomain(f)...)
	}
	result.Add(j.notesOnR0(f)...)
	result.Add(j.warningsOnPoint(f)...)
}

// notesOnDomain gives the condition under which proved equations are real, unless they always are.
func (j judge) notesOnDomain(f finding) []tutor.Remark {
	conditions := f.scope.RealConditions(f.part)
	if len(conditions) == 0 || !decide.IsEquations(f.scope.Spell(f.part)) {
		return nil
	}
	conditions = slices.DeleteFunc(conditions, func(c *ast.Expr) bool { return j.askAside(f, c).Proved })
	if len(conditions) == 0 {
		return nil
	}
	return []tutor.Remark{note("this is proved where it is defined, which is where %s", ast.And(conditions...))}
}

// warningsOnPoint says if the point of a claim about an equilibrium breaks a total, or is no equilibrium.
func (j judge) warningsOnPoint(f finding) []tutor.Remark {
	isSpectral := meaning.HasSpectral(f.part)
	if !isSpectral && !meaning.HasWord(f.part, "equilibrium", "feasible") {
		return nil
	}
	var warnings []tutor.Remark
	warnUnless := func(statement *ast.Expr, text string, formulas ...*ast.Expr) {
		if j.askAside(f, statement).Witness != nil {
			warnings = append(warnings, tutor.Say("warning", text, formulas...))
		}
	}
	for _, total := range f.scope.FixedTotals() {
		warnUnless(total, "at this point %s is not %s, so the model never comes to it", total.Args()...)
	}
	// The lesson of a refuted claim says this already.
	if isSpectral && f.result.Proved && f.scope.Claim.At.Coordinates != nil {
		const text = "the point is no equilibrium, so this is only about the eigenvalues there"
		warnUnless(meaning.Word("equilibrium"), text)
	}
	return warnings
}
