package check

import (
	"context"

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
	// Tries counts the values at which an open claim was not found to fail.
	Tries int
	// Reason says why a claim is open. It is nil if there is no more to say than that the search found nothing.
	Reason error
}

func openBecause(reason error) Judgement { return Judgement{Verdict: Open, Reason: reason} }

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
	j := judge{meter: meter, explains: explains}
	unprepared := meter.Try(limit, func() { j.env = meaning.NewEnvironment(meter, d) })
	judgements := make([]Judgement, len(d.Claims))
	for i, claim := range d.Claims {
		judgements[i] = openBecause(unprepared)
		if unprepared == nil {
			judgements[i] = j.within(limit, func() Judgement { return j.claim(claim) })
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		judgements[i].Claim = claim
	}
	if explains && unprepared == nil {
		_ = meter.Try(limit/2, func() { j.suspectEquations(judgements) })
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return judgements, nil
}
