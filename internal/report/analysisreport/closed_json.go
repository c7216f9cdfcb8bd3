package analysisreport

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/solution"
	"epic/internal/report/findings"
	"epic/internal/report/jsonout"
)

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
	out := closedFormsJSON{Invariants: []string{}, solutionJSON: solutionOf(names, c.Solution), Outbreak: outbreakOf(names, c.Outbreak)}
	for _, h := range c.Invariants {
		out.Invariants = append(out.Invariants, h.Formula.String())
	}
	for _, alone := range c.Alone {
		out.Alone = append(out.Alone, jsonout.Member[solutionJSON]{Key: names[alone.Compartment], Value: solutionOf(names, alone.Solution)})
	}
	return out
}

func solutionOf(names []string, s *solution.Solution) (out solutionJSON) {
	if s == nil {
		return out
	}
	for i, formula := range s.Formulas {
		if formula != nil {
			out.Solution = append(out.Solution, jsonout.Member[string]{Key: names[i], Value: formula.String()})
		}
	}
	out.If, out.Until = ast.And(s.Conditions...).String(), jsonout.Number(s.Until)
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
	out := outbreakJSON{known(names, peaks), known(names, finals)}
	if len(out.Peak)+len(out.Final) == 0 {
		return nil
	}
	return &out
}

// known leaves out the compartments of which nothing is known.
func known[T comparable](names []string, values []T) jsonout.Object[T] {
	var nothing T
	return slices.DeleteFunc(keyed(names, values, func(x T) T { return x }), func(m jsonout.Member[T]) bool { return m.Value == nothing })
}
