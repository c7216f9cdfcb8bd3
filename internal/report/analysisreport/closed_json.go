package analysisreport

import (
	"epic/ast"
	"epic/internal/analysis/solution"
	"epic/internal/report/findings"
	"epic/internal/report/jsonout"
)

// closedFormsJSON has the keys that docs/closed-forms.md describes.
type closedFormsJSON struct {
	Invariants []string `json:"invariants"`
	solutionJSON
	Alone    jsonout.Object[solutionJSON] `json:"alone,omitempty"`
	Outbreak *outbreakJSON                `json:"outbreak"`
}

type solutionJSON struct {
	Solution jsonout.Object[string] `json:"solution"`
	If       string                 `json:"solution_if,omitempty"`
	Until    *float64               `json:"solution_until,omitempty"`
}

type outbreakJSON struct {
	Peak  jsonout.Object[peakJSON]  `json:"peak"`
	Final jsonout.Object[finalJSON] `json:"final"`
}

type peakJSON struct {
	Value   *float64 `json:"value"`
	T       *float64 `json:"t"`
	Formula *string  `json:"formula"`
}

type finalJSON struct {
	Value    *float64 `json:"value"`
	Equation *string  `json:"equation"`
}

func closedFormsOf(names []string, c findings.ClosedForms) closedFormsJSON {
	out := closedFormsJSON{
		Invariants: []string{}, solutionJSON: solutionOf(names, c.Solution), Outbreak: outbreakOf(names, c.Outbreak),
	}
	for _, h := range c.Invariants {
		out.Invariants = append(out.Invariants, h.Formula.String())
	}
	for _, alone := range c.Alone {
		out.Alone = out.Alone.With(names[alone.Compartment], solutionOf(names, alone.Solution))
	}
	return out
}

func solutionOf(names []string, s *solution.Solution) (out solutionJSON) {
	if s == nil {
		return out
	}
	for i, formula := range s.Formulas {
		if formula != nil {
			out.Solution = out.Solution.With(names[i], formula.String())
		}
	}
	out.If = ast.And(s.Conditions...).String()
	out.Until = jsonout.Number(s.Until)
	return out
}

func outbreakOf(names []string, o findings.Outbreak) *outbreakJSON {
	peaks, finals := make([]peakJSON, len(names)), make([]finalJSON, len(names))
	if c := o.Course; c != nil {
		for _, i := range peaked(o.Infected, c) {
			peaks[i] = peakJSON{Value: jsonout.Number(c.Peaks[i].Value), T: jsonout.Number(c.Peaks[i].T)}
		}
		for i, x := range c.Final {
			finals[i].Value = jsonout.Number(x)
		}
	}
	for _, peak := range o.Peaks {
		peaks[peak.Compartment].Formula = optionalText(peak.Size.Written)
	}
	for _, final := range o.Finals {
		finals[final.Compartment].Equation = optionalText(final.Equation.Written)
	}
	out := outbreakJSON{Peak: known(names, peaks), Final: known(names, finals)}
	if len(out.Peak)+len(out.Final) == 0 {
		return nil
	}
	return &out
}

// known returns values under their names, without those of which nothing is known.
func known[T comparable](names []string, values []T) (o jsonout.Object[T]) {
	var nothing T
	for i, value := range values {
		if value != nothing {
			o = o.With(names[i], value)
		}
	}
	return o
}
