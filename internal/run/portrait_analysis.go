package run

import (
	"context"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
)

// maxAnalysedForPortrait is the number of compartments above which a figure is not worth an analysis.
const maxAnalysedForPortrait = 24

// analyzeForPortrait analyses m as a report does, so that both use the same names. A large model gets
// an empty analysis.
func analyzeForPortrait(ctx context.Context, m *ast.Model) (portrait.Analysis, error) {
	if len(m.Compartments) > maxAnalysedForPortrait {
		return portrait.Analysis{}, nil
	}
	a, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return portrait.Analysis{}, err
	}
	return portraitAnalysis(a), nil
}

// portraitAnalysis returns the part of an analysis that a phase portrait needs.
func portraitAnalysis(a *findings.Analysis) portrait.Analysis {
	part := portrait.Analysis{AtValues: a.AtValues, Timed: a.Timed}
	for _, sum := range a.Conserved {
		part.Conserved = append(part.Conserved, sum.Conserved)
	}
	if a.AtValues != nil {
		for k := range a.AtValues.States {
			part.Names = append(part.Names, a.StateName(k))
		}
	}
	return part
}
