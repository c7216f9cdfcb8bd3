package check

// R0 means more than one thing in the literature. This file chooses the disease-free states at which it
// may be taken, accepts a formula that has only its threshold, and says which meaning a verdict rests on.

import (
	"errors"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
)

var errThreshold = errors.New(
	"this is not the next-generation number, and it is not known whether it crosses 1 where that does")

func usesR0(claim derivation.Claim, part *ast.Expr) bool {
	return meaning.HasWord(part, "R0") || meaning.HasWord(claim.Given, "R0") || meaning.PointUsesR0(claim.At)
}

// claimedR0 returns what a part says that R0 is, or nil if it is of another form.
func claimedR0(part *ast.Expr) *ast.Expr {
	switch {
	case !meaning.IsEquality(part):
		return nil
	case part.Arg(0).IsWord("R0"):
		return part.Arg(1)
	case part.Arg(1).IsWord("R0"):
		return part.Arg(0)
	}
	return nil
}

// hosts says where R0 may be taken if the disease-free states form a family, the likeliest first. It is a
// constant, but a part that only states R0 may also give the formula in the free compartments.
func (j judge) hosts(claim derivation.Claim, part *ast.Expr) []meaning.Hosts {
	if !usesR0(claim, part) || len(j.env.FreeHosts(claim)) == 0 {
		return []meaning.Hosts{meaning.AnyHosts}
	}
	usual := []meaning.Hosts{meaning.SusceptibleHosts, meaning.InitialHosts}
	if claim.WithValues {
		slices.Reverse(usual)
	}
	if !j.env.HasSusceptibleHosts(claim) {
		usual = []meaning.Hosts{meaning.InitialHosts}
	}
	switch claimed := claimedR0(part); {
	case claimed == nil || meaning.PointUsesR0(claim.At):
		return usual[:1]
	case slices.ContainsFunc(j.env.FreeHosts(claim), func(name string) bool { return j.env.Mentions(claimed, name) }):
		return slices.Insert(usual, 0, meaning.AnyHosts)
	}
	return append(usual, meaning.AnyHosts)
}

// byThreshold returns the verdict on a part that is refuted as it stands. That is SameThreshold if it
// gives a formula for R0 which is on the same side of 1 in some reading, and Open if that is not known.
func (j judge) byThreshold(claim derivation.Claim, part *ast.Expr) Verdict {
	claimed := claimedR0(part)
	if claimed == nil || part.Op() != ast.OpEq {
		return Refuted
	}
	claim.WithValues = false // With values, any number on the right side of 1 would pass.
	verdict := Refuted
	for _, reading := range j.readings(claim, part) {
		switch j.byThresholdIn(claim, reading, claimed) {
		case SameThreshold:
			return SameThreshold
		case Open:
			verdict = Open
		default:
		}
	}
	return verdict
}

func (j judge) byThresholdIn(claim derivation.Claim, reading meaning.Reading, claimed *ast.Expr) Verdict {
	r0, one := meaning.Word("R0"), ast.Int(1)
	compare := func(op ast.Op, x *ast.Expr) *ast.Expr { return ast.New(op, x, one) }
	questions := []struct {
		statement *ast.Expr
		holds     bool
	}{
		// The formula is above 1 where R0 is, and below likewise. An iff would overlook one that only touches 1.
		{ast.Or(compare(ast.OpLe, r0), compare(ast.OpGt, claimed)), true},
		{ast.Or(compare(ast.OpGe, r0), compare(ast.OpLt, claimed)), true},
		// That counts only if R0 does cross 1.
		{compare(ast.OpLe, r0), false},
		{compare(ast.OpGe, r0), false},
	}
	verdict := SameThreshold
	for _, q := range questions {
		switch r := j.ask(claim, reading, q.statement, budget.Unlimited); {
		case r.IsOpen():
			verdict = Open
		case r.Proved != q.holds:
			return Refuted
		}
	}
	return verdict
}

// explainedThreshold gives the next-generation number with a verdict of SameThreshold or Open. It names
// no slip, since the formula may be what the author meant.
func explainedThreshold(f finding, verdict Verdict) Judgement {
	lesson := tutor.Explain(f.scope, f.part, f.result.Witness)
	right := slices.DeleteFunc(lesson.Remarks, func(r tutor.Remark) bool { return r.Label != tutor.Right })
	result := Judgement{Verdict: verdict, Lesson: tutor.Lesson{Correct: lesson.Correct, Remarks: right}}
	if verdict == Open {
		result.Reason = errThreshold
	} else {
		result.Add(note("this is not the next-generation number, but it is above 1 exactly where that is"))
	}
	return result
}

// notesOnR0 says which of the meanings of R0 a verdict rests on.
func (j judge) notesOnR0(f finding) []tutor.Remark {
	claim, ownNames := f.scope.Claim, j.ownNamesOfR0()
	used := ast.Names(ast.And(f.part, meaning.Given(claim)))
	i := slices.IndexFunc(ownNames, func(name string) bool { return slices.Contains(used, name) })
	if i >= 0 && !meaning.HasWord(f.part, "R0") {
		if own := ast.Name(ownNames[i]); j.differsFromR0(own) {
			return []tutor.Remark{note("%s is as the files define it, which is not the next-generation number", own)}
		}
	}
	if !usesR0(claim, f.part) {
		return nil
	}
	var notes []tutor.Remark
	if len(ownNames) > 0 {
		const text = "the R0 that is claimed is the next-generation number, and not the one that the files define"
		notes = append(notes, note(text))
	}
	switch free := strings.Join(j.env.FreeHosts(claim), ", "); {
	case free == "":
	case f.scope.Reading.Hosts == meaning.InitialHosts:
		notes = append(notes, note("R0 is taken at the initial value of "+free))
	case f.scope.Reading.Hosts == meaning.SusceptibleHosts:
		notes = append(notes, note("R0 is taken for a wholly susceptible population"))
	default:
		notes = append(notes, note("R0 is taken as a formula in "+free+", which is the effective number"))
	}
	return notes
}

// ownNamesOfR0 returns the spellings of R0 that the files use for a definition or a parameter.
func (j judge) ownNamesOfR0() []string {
	m := j.env.Model
	return slices.DeleteFunc(slices.Clone(derivation.NamesOfR0), func(name string) bool {
		isDefined := slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == name })
		return !isDefined && m.ParameterIndex(name) < 0
	})
}

// differsFromR0 reports whether e is shown not to be the next-generation number.
func (j judge) differsFromR0(e *ast.Expr) (differs bool) {
	claim := derivation.Claim{Statement: meaning.Equals(meaning.Word("R0"), e)}
	_ = j.meter.Try(min(inquiryEffort, j.meter.Left()/2), func() {
		differs = j.find(claim, claim.Statement).result.Witness != nil
	})
	return differs
}
