package epic

import (
	"context"

	"epic/ast"
	"epic/internal/dsl/source"
	"epic/internal/run"
)

// A Judgement is the answer to one claim.
type Judgement struct {
	Pos     ast.Pos
	Claim   string    // as it was written
	Verdict string    // "proved", "refuted", "same-threshold" or "open"
	Correct *ast.Expr // the right formula or condition for a refuted claim, if one was found
}

// Check reads the files as one, and judges the claims in them. If some claims are malformed, the
// error says where, and the judgements on the others come with it.
func Check(ctx context.Context, paths ...string) ([]Judgement, error) {
	checked, err := run.Check(ctx, source.Disk{}, run.CheckRequest{Input: run.Input{Paths: paths}})
	if err != nil {
		return nil, err
	}
	judgements := make([]Judgement, len(checked.Report.Judgements))
	for i, j := range checked.Report.Judgements {
		judgements[i] = Judgement{Pos: j.Claim.Pos, Claim: j.Claim.Text, Verdict: string(j.Verdict), Correct: j.Correct}
	}
	if len(checked.Problems) > 0 {
		return judgements, checked.Problems
	}
	return judgements, nil
}
