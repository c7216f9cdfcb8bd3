// Package check judges the claims of a hand derivation.
//
// Package meaning spells a claim out, package decide proves or refutes it, and package tutor
// explains what went wrong.
package check

import (
	"context"
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// A Verdict is the answer to a claim.
type Verdict string

// The verdicts, as the model language defines them.
const (
	Proved        Verdict = "proved"
	Refuted       Verdict = "refuted"
	SameThreshold Verdict = "same-threshold"
	Open          Verdict = "open"
)

// A Judgement is what was found out about one claim.
type Judgement struct {
	Claim   derivation.Claim
	Verdict Verdict
	// Counterexample gives a value to each name that a refuted claim depends on.
	Counterexample []decide.Assignment
	tutor.Lesson
	// Vacuous says that a claim is proved because no values meet its context.
	Vacuous bool
	// Tries counts the values at which an open claim was not found to fail. If it was not
	// searched, Reason says why.
	Tries  int
	Reason error
}

// errUndefined is the Reason of a claim whose expressions have no value anywhere in its context.
var errUndefined = errors.New("it is nowhere defined: it divides by zero, or takes a root or logarithm that is not real")

var errDelayed = errors.New("with a delay, stability is proved only at numbers, and where no root lies on the border; no counterexample was found")

var errThreshold = errors.New("this is not the next-generation number, and it is not known whether it crosses 1 where that does")

// A Judge judges each claim with at most the given work. Its only error is the context's.
type Judge func(ctx context.Context, d *derivation.Derivation, limit budget.Work) ([]Judgement, error)

// Run is the Judge that explains its verdicts.
func Run(ctx context.Context, d *derivation.Derivation, limit budget.Work) ([]Judgement, error) {
	return run(ctx, d, limit, true)
}

// Verdicts is the Judge that gives the same verdicts, and spends no work on lessons.
func Verdicts(ctx context.Context, d *derivation.Derivation, limit budget.Work) ([]Judgement, error) {
	return run(ctx, d, limit, false)
}

func run(ctx context.Context, d *derivation.Derivation, limit budget.Work, explains bool) ([]Judgement, error) {
	meter := budget.New(ctx, budget.Unlimited)
	var book *meaning.Book
	unprepared := meter.Try(limit, func() { book = meaning.NewBook(meter, d) })
	judgements := make([]Judgement, len(d.Claims))
	for i, claim := range d.Claims {
		j := Judgement{Verdict: Open, Reason: unprepared}
		if unprepared == nil {
			j.Reason = budget.ErrSpent
			_ = meter.Try(limit, func() { j = judge{book, explains}.claim(claim) })
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j.Claim = claim
		judgements[i] = j
	}
	if explains && book != nil {
		_ = meter.Try(limit/2, func() { judge{book, false}.suspectEquations(judgements) })
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return judgements, nil
}

type judge struct {
	*meaning.Book
	explains bool
}

// A finding is the outcome for one part of a claim, in one reading.
type finding struct {
	decide.Result
	scope *meaning.Scope
	part  *ast.Expr
}

// claim judges the parts that "and" joins one by one, so that the wrong one can be named.
func (j judge) claim(claim derivation.Claim) Judgement {
	parts := ast.Conjuncts(claim.Statement)
	whole := Judgement{Verdict: Proved}
	for i, part := range parts {
		one := Judgement{Verdict: Open, Reason: budget.ErrSpent}
		_ = j.Meter.Try(j.Meter.Left()/budget.Work(min(len(parts)-i, 2)), func() { one = j.part(claim, part) })
		if len(parts) > 1 && (one.Verdict == Refuted || one.Verdict == Open) {
			one.Remarks = append([]tutor.Remark{tutor.Say("part", "%s", part)}, one.Remarks...)
		}
		switch {
		case one.Verdict == Refuted:
			return one
		case whole.Verdict == Open:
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
		return j.conserved(claim, part)
	}
	return j.judged(j.find(claim, part))
}

// judged turns a finding into a verdict, with all that there is to say about it.
func (j judge) judged(f finding) Judgement {
	result := verdictOf(f)
	if result.Verdict == Refuted {
		verdict := j.threshold(f.scope.Claim, f.part)
		if !j.explains {
			return Judgement{Verdict: verdict}
		}
		var boundary []tutor.Remark
		if verdict == Refuted {
			f, boundary = j.offBoundary(f)
			result = verdictOf(f)
		}
		result.Lesson = tutor.Explain(f.scope, f.part, f.Witness)
		if result.Add(boundary...); verdict != Refuted {
			right := slices.DeleteFunc(result.Remarks, func(r tutor.Remark) bool { return r.Label != tutor.Right })
			result = Judgement{Verdict: verdict, Lesson: tutor.Lesson{Correct: result.Correct, Remarks: right}}
		}
		switch verdict {
		case Open:
			result.Reason = errThreshold
		case SameThreshold:
			result.Add(tutor.Say("note", "this is not the next-generation number, but it is above 1 exactly where that is"))
		default:
			result.Add(j.rightWithout(f)...)
		}
	}
	if j.explains {
		j.addCautions(&result, f)
	}
	return result
}

func verdictOf(f finding) Judgement {
	switch {
	case f.scope.Err != nil:
		return Judgement{Verdict: Open, Reason: f.scope.Err}
	case f.Witness != nil:
		return Judgement{Verdict: Refuted, Counterexample: f.Witness.Assignments()}
	case f.Undefined:
		return Judgement{Verdict: Open, Reason: errUndefined}
	case f.Proved:
		return Judgement{Verdict: Proved, Vacuous: f.Empty}
	case f.Tries == 0:
		return Judgement{Verdict: Open, Reason: budget.ErrSpent}
	case f.scope.Structure.Delayed && f.part != nil && meaning.HasSpectral(f.part):
		return Judgement{Verdict: Open, Tries: f.Tries, Reason: errDelayed}
	}
	return Judgement{Verdict: Open, Tries: f.Tries}
}

// find decides a part. It is true if it is in one of its readings, and false if it is in all. It is
// then explained in the reading that it comes closest to.
func (j judge) find(claim derivation.Claim, part *ast.Expr) finding {
	var refuted, unsettled []finding
	readings := j.readings(claim, part)
	for i, reading := range readings {
		// A share is kept back for the other readings and for the explanation.
		f := j.findIn(reading, claim, part, j.Meter.Left()/budget.Work(min(len(readings)-i, 3))*7/8)
		switch {
		case f.Proved && (!f.Empty || i == 0):
			return f
		case f.Witness != nil:
			refuted = append(refuted, f)
		case !f.Proved:
			unsettled = append(unsettled, f)
		}
	}
	if len(unsettled) > 0 {
		return unsettled[0]
	}
	if !j.explains {
		return refuted[0]
	}
	return closest(refuted)
}

func (j judge) findIn(reading meaning.Reading, claim derivation.Claim, part *ast.Expr, limit budget.Work) finding {
	f := finding{scope: j.Scope(claim, reading), part: part}
	// The rest of the claim also says where its expressions are defined.
	var others []*ast.Expr
	for _, other := range ast.Conjuncts(claim.Statement) {
		if other != part && !meaning.IsList(other, "equilibria") && !meaning.HasWord(other, "conserved") {
			others = append(others, f.scope.Spell(other))
		}
	}
	if f.scope.Err != nil {
		f.scope, others = j.Scope(claim, reading), nil
	}
	if problem := f.scope.Problem(f.scope.Spell(part), others...); f.scope.Err == nil {
		_ = j.Meter.Try(limit, func() {
			f.Result = decide.With(j.Meter, problem, func() bool { return j.holdsAtAnyEquilibrium(f.scope, part) })
		})
	}
	return f
}

// closest returns the refutation in the reading that the author most likely meant.
func closest(refuted []finding) finding {
	best := refuted[0]
	rivals := slices.DeleteFunc(slices.Clone(refuted), func(f finding) bool {
		return f.scope.Hosts != best.scope.Hosts || f.scope.OnTotals || f.scope.SwitchedOff
	})
	if len(rivals) > 1 {
		distances := make([]int, len(rivals))
		for i, f := range rivals {
			distances[i] = tutor.Distance(f.scope, f.part, f.Witness)
		}
		best = rivals[slices.Index(distances, slices.Min(distances))]
	}
	// A counterexample that keeps to the totals fails in either reading.
	if last := refuted[len(refuted)-1]; last.scope.OnTotals && !decide.IsEquations(best.scope.Spell(best.part)) {
		return last
	}
	return best
}
