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
	"epic/internal/analysis/check/decide"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/derivation"
	"epic/internal/symbolic/budget"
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

var errThreshold = errors.New("this is not the next-generation number, and it is not known whether it crosses 1 where that does")

// Run judges each claim with at most the given work. Its only error is the context's.
func Run(ctx context.Context, d *derivation.Derivation, limit budget.Work) ([]Judgement, error) {
	meter := budget.New(ctx, budget.Unlimited)
	var book *meaning.Book
	unprepared := meter.Try(limit, func() { book = meaning.NewBook(meter, d) })
	judgements := make([]Judgement, len(d.Claims))
	for i, claim := range d.Claims {
		j := Judgement{Verdict: Open, Reason: unprepared}
		if unprepared == nil {
			j.Reason = budget.ErrSpent
			_ = meter.Try(limit, func() { j = judge{book}.claim(claim) })
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j.Claim = claim
		judgements[i] = j
	}
	return judgements, nil
}

type judge struct{ *meaning.Book }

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
	if meaning.IsList(part, "equilibria") {
		return j.equilibria(claim, part.Arg(1).Args())
	}
	f := j.find(claim, part)
	result := verdictOf(f)
	if result.Verdict == Refuted {
		verdict := j.threshold(claim, part)
		var boundary []tutor.Remark
		if verdict == Refuted {
			f, boundary = j.offBoundary(f)
			result = verdictOf(f)
		}
		result.Lesson = tutor.Explain(f.scope, part, f.Witness)
		if result.Add(boundary...); verdict != Refuted {
			right := slices.DeleteFunc(result.Remarks, func(r tutor.Remark) bool { return r.Label != tutor.Right })
			result = Judgement{Verdict: verdict, Lesson: tutor.Lesson{Correct: result.Correct, Remarks: right}}
		}
		if verdict == Open {
			result.Reason = errThreshold
		}
		if verdict == SameThreshold {
			result.Add(tutor.Say("note", "this is not the next-generation number, but it is above 1 exactly where that is"))
		}
	}
	j.addCautions(&result, f)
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
	}
	return Judgement{Verdict: Open, Tries: f.Tries}
}

// find decides a part. It is true if it is in one of its readings, and false if it is in all.
func (j judge) find(claim derivation.Claim, part *ast.Expr) finding {
	var first finding
	readings := j.readings(claim, part)
	for i, reading := range readings {
		f := finding{scope: j.Scope(claim, reading), part: part}
		// The rest of the claim also says where its expressions are defined.
		var others []*ast.Expr
		for _, other := range ast.Conjuncts(claim.Statement) {
			if other != part && !meaning.IsList(other, "equilibria") {
				others = append(others, f.scope.Spell(other))
			}
		}
		if f.scope.Err != nil {
			f.scope, others = j.Scope(claim, reading), nil
		}
		if problem := f.scope.Problem(f.scope.Spell(part), others...); f.scope.Err == nil {
			// A share is kept back for the other readings and for the explanation.
			_ = j.Meter.Try(j.Meter.Left()/budget.Work(len(readings)-i)*7/8, func() {
				f.Result = decide.With(j.Meter, problem, func() bool { return j.holdsAtAnyEquilibrium(f.scope, part) })
			})
		}
		if f.Proved {
			return f
		}
		if i == 0 || f.Witness == nil {
			first = f
		}
	}
	return first
}

// readings returns the meanings that a part may have, the plainest first.
func (j judge) readings(claim derivation.Claim, part *ast.Expr) []meaning.Reading {
	var readings []meaning.Reading
	for _, hosts := range j.hosts(claim, part) {
		readings = append(readings, meaning.Reading{Hosts: hosts})
		if meaning.HasWord(part, "charpoly") && len(j.Model.Compartments)%2 == 1 {
			readings = append(readings, meaning.Reading{Hosts: hosts, Flipped: true})
		}
	}
	return readings
}

// hosts says where R0 is taken if the disease-free states form a family. A claim that speaks of
// the free compartments means the formula in them. Any other means the usual choice, and one that
// only states R0 may mean either.
func (j judge) hosts(claim derivation.Claim, part *ast.Expr) []meaning.Hosts {
	coordinates := j.Point(claim.At).Coordinates
	inPoint := slices.ContainsFunc(coordinates, func(c ast.Definition) bool { return meaning.HasWord(c.Expr, "R0") })
	if !inPoint && !meaning.HasWord(part, "R0") && !meaning.HasWord(claim.Given, "R0") || len(j.FreeHosts(claim)) == 0 {
		return []meaning.Hosts{meaning.AnyHosts}
	}
	usual := []meaning.Hosts{meaning.SusceptibleHosts, meaning.InitialHosts}
	if claim.WithValues {
		slices.Reverse(usual)
	}
	if !j.HasSusceptibleHosts(claim) {
		usual = []meaning.Hosts{meaning.InitialHosts}
	}
	given := slices.ContainsFunc(j.FreeHosts(claim), func(name string) bool {
		return j.Mentions(claim.Given, name) || slices.ContainsFunc(coordinates, func(c ast.Definition) bool { return c.Name == name })
	})
	stated := slices.ContainsFunc(j.FreeHosts(claim), func(name string) bool { return j.Mentions(part, name) })
	switch _, statesR0 := claimedR0(part); {
	case inPoint:
		return usual[:1]
	case given || stated && !statesR0 || ast.Has(part, ast.OpRate):
		return []meaning.Hosts{meaning.AnyHosts}
	case !statesR0:
		return usual[:1]
	case claim.WithValues && !stated:
		return usual
	}
	return append([]meaning.Hosts{meaning.AnyHosts}, usual...)
}

// claimedR0 returns what a part says that R0 is.
func claimedR0(part *ast.Expr) (*ast.Expr, bool) {
	for i := 0; i < 2 && (part.Op() == ast.OpEq || part.Op() == ast.OpAbout); i++ {
		if decide.IsWord(part.Arg(i), "R0") {
			return part.Arg(1 - i), true
		}
	}
	return nil, false
}
