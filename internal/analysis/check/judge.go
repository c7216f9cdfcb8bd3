package check

import (
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// These are reasons for an open verdict.
var (
	errUndefined = errors.New(
		"it is nowhere defined: it divides by zero, or takes a root or logarithm that is not real")
	errDelayed = errors.New(
		"with a delay, stability is proved only at numbers, and where no root lies on the border; no counterexample was found")
)

// A judge judges the claims of one derivation.
type judge struct {
	env      *meaning.Environment
	meter    *budget.Meter
	explains bool
}

// within returns the judgement that some work gives, or an open one if that takes more than the limit.
func (j judge) within(limit budget.Work, work func() Judgement) Judgement {
	result := openBecause(budget.ErrSpent)
	_ = j.meter.Try(limit, func() { result = work() })
	return result
}

// share returns the work for the next of some tasks: an equal part of what is left, but at least
// one of so many parts. Most tasks are quick, so one that is not should not be starved for their sake.
func (j judge) share(tasksLeft, maxParts int) budget.Work {
	return j.meter.Left() / budget.Work(min(tasksLeft, maxParts))
}

// claim judges the parts that "and" joins one by one, so that the wrong one can be named.
func (j judge) claim(claim derivation.Claim) Judgement {
	parts := ast.Conjuncts(claim.Statement)
	whole := Judgement{Verdict: Proved}
	for i, part := range parts {
		one := j.within(j.share(len(parts)-i, 2), func() Judgement { return j.part(claim, part) })
		if len(parts) > 1 && (one.Verdict == Refuted || one.Verdict == Open) {
			one.Remarks = slices.Insert(one.Remarks, 0, tutor.Say("part", "%s", part))
		}
		switch {
		case one.Verdict == Refuted:
			return one
		case whole.Verdict == Open: // Only a later refutation changes that.
		case one.Verdict == Proved:
			whole.Vacuous = whole.Vacuous || one.Vacuous
			whole.Add(one.Remarks...)
		default:
			whole = one
		}
	}
	return whole
}

func (j judge) part(claim derivation.Claim, part *ast.Expr) Judgement {
	switch {
	case meaning.IsList(part, "equilibria"):
		return j.equilibria(claim, part.Arg(1).Args())
	case part.IsWord("conserved"):
		return j.conserved(claim, part.Arg(0))
	}
	return j.judgement(j.find(claim, part))
}

// A finding is the outcome for one part of a claim, in one reading.
type finding struct {
	result decide.Result
	scope  *meaning.Scope
	part   *ast.Expr // It is nil for a question that no claim holds.
}

// verdict returns the judgement of a finding, without a lesson.
func (f finding) verdict() Judgement {
	switch r := f.result; {
	case f.scope.Notes.Err != nil:
		return openBecause(f.scope.Notes.Err)
	case r.Witness != nil:
		return Judgement{Verdict: Refuted, Counterexample: r.Witness.Assignments()}
	case r.Undefined:
		return openBecause(errUndefined)
	case r.Proved:
		return Judgement{Verdict: Proved, Vacuous: r.Empty}
	case r.Tries == 0:
		return openBecause(budget.ErrSpent)
	case f.scope.Env.Structure.Delayed && f.part != nil && meaning.HasSpectral(f.part):
		return Judgement{Verdict: Open, Tries: r.Tries, Reason: errDelayed}
	}
	return Judgement{Verdict: Open, Tries: f.result.Tries}
}

// judgement turns a finding into a verdict, with all that there is to say about it.
func (j judge) judgement(f finding) Judgement {
	result := f.verdict()
	if result.Verdict == Refuted {
		verdict := j.byThreshold(f.scope.Claim, f.part)
		switch {
		case !j.explains:
			return Judgement{Verdict: verdict}
		case verdict == Refuted:
			result = j.explainedRefutation(f)
		default:
			result = explainedThreshold(f, verdict)
		}
	}
	if j.explains {
		j.addNotes(&result, f)
	}
	return result
}

func (j judge) explainedRefutation(f finding) Judgement {
	witness, onBoundary := j.offBoundary(f)
	f.result.Witness = witness
	result := f.verdict()
	result.Lesson = tutor.Explain(f.scope, f.part, witness)
	result.Add(onBoundary...)
	result.Add(j.hintAtReducedSystem(f)...)
	return result
}

// find decides a part. It is true if it is in one of its readings, and false if it is in all. It is
// then explained in the reading that it comes closest to.
func (j judge) find(claim derivation.Claim, part *ast.Expr) finding {
	var refuted, unsettled []finding
	readings := j.readings(claim, part)
	for i, reading := range readings {
		// An eighth is kept back for the explanation.
		f := j.findIn(reading, claim, part, j.share(len(readings)-i, 3)*7/8)
		switch r := f.result; {
		case r.Holds(), r.Proved && i == 0: // A vacuous proof counts only in the plainest reading.
			return f
		case r.Witness != nil:
			refuted = append(refuted, f)
		case r.IsOpen():
			unsettled = append(unsettled, f)
		}
	}
	switch {
	case len(unsettled) > 0:
		return unsettled[0]
	case !j.explains:
		return refuted[0]
	}
	return closest(refuted)
}

func (j judge) findIn(reading meaning.Reading, claim derivation.Claim, part *ast.Expr, limit budget.Work) finding {
	scope := j.env.Scope(claim, reading)
	// The rest of the claim also says where its expressions are defined, unless it has no meaning.
	var others []*ast.Expr
	for _, other := range ast.Conjuncts(claim.Statement) {
		if other != part && !meaning.IsList(other, "equilibria") && !meaning.HasWord(other, "conserved") {
			others = append(others, scope.Spell(other))
		}
	}
	if scope.Notes.Err != nil {
		scope, others = j.env.Scope(claim, reading), nil
	}
	f := finding{scope: scope, part: part}
	problem := scope.Problem(scope.Spell(part), others...)
	if scope.Notes.Err == nil {
		_ = j.meter.Try(limit, func() {
			f.result = decide.With(j.meter, problem, func() bool { return j.holdsAtAnyEquilibrium(scope, part) })
		})
	}
	return f
}

// closest returns the refutation in the reading that the author most likely meant.
func closest(refuted []finding) finding {
	best := refuted[0]
	// The rivals of the plainest reading are those that differ from it only in their Jacobian or derivative.
	rivals := slices.DeleteFunc(slices.Clone(refuted), func(f finding) bool {
		r := f.scope.Reading
		return r.Hosts != best.scope.Reading.Hosts || r.OnTotals || r.SwitchedOff
	})
	if len(rivals) > 1 {
		distances := make([]int, len(rivals))
		for i, f := range rivals {
			distances[i] = tutor.Distance(f.scope, f.part, f.result.Witness)
		}
		best = rivals[slices.Index(distances, slices.Min(distances))]
	}
	// A counterexample that keeps to the totals fails in either reading.
	last := refuted[len(refuted)-1]
	if last.scope.Reading.OnTotals && !decide.IsEquations(best.scope.Spell(best.part)) {
		return last
	}
	return best
}

const (
	// asideEffort bounds the work on a question that only adds to a verdict.
	asideEffort = 150 * budget.Millisecond
	// inquiryEffort bounds that on several such questions, which together give one remark.
	inquiryEffort = 4 * asideEffort
)

// ask decides another statement in the context of a claim. It leaves at least half of the work for what follows.
func (j judge) ask(claim derivation.Claim, r meaning.Reading, statement *ast.Expr, effort budget.Work) decide.Result {
	return j.askIn(func() *meaning.Scope { return j.env.Scope(claim, r) }, statement, effort)
}

// askIn is ask in any scope. It makes the scope itself, since that is part of the work.
func (j judge) askIn(newScope func() *meaning.Scope, statement *ast.Expr, effort budget.Work) (result decide.Result) {
	_ = j.meter.Try(min(effort, j.meter.Left()/2), func() {
		scope := newScope()
		problem := scope.Problem(scope.Spell(statement))
		if scope.Notes.Err == nil {
			result = decide.Decide(j.meter, problem)
		}
	})
	return result
}

// askAside is ask with little work, in the context and the reading of a finding.
func (j judge) askAside(f finding, statement *ast.Expr) decide.Result {
	return j.ask(f.scope.Claim, f.scope.Reading, statement, asideEffort)
}

// assuming returns a claim with more conditions in its "given".
func assuming(claim derivation.Claim, conditions ...*ast.Expr) derivation.Claim {
	claim.Given = ast.And(meaning.Given(claim), ast.And(conditions...))
	return claim
}

// inInterior returns the condition that a compartment lies in its range, and not on an end.
func inInterior(c ast.Compartment) *ast.Expr {
	c.Range.LoOpen, c.Range.HiOpen = true, true
	return c.Range.Condition(ast.Name(c.Name))
}
