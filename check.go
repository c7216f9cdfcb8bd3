package epic

import (
	"context"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/run"
	"epic/internal/run/analyze"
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
	files, err := dsl.ReadFiles(paths)
	if err != nil {
		return nil, err
	}
	checked, err := run.Check(ctx, run.CheckRequest{Files: files, Budget: analyze.DefaultBudget})
	if err != nil {
		return nil, err
	}
	found, malformed := checked.Judgements, checked.Problems
	judgements := make([]Judgement, len(found))
	for i, j := range found {
		judgements[i] = Judgement{j.Claim.Pos, j.Claim.Text, string(j.Verdict), j.Correct}
	}
	if len(malformed) > 0 {
		return judgements, malformed
	}
	return judgements, nil
}
