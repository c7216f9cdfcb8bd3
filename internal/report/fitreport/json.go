package fitreport

import (
	"io"

	"epic/internal/analysis/fit"
	"epic/internal/report/jsonout"
)

type estimateJSON struct {
	Value    *float64    `json:"value"`
	StdErr   *float64    `json:"stderr"`
	Interval [2]*float64 `json:"interval"`
	Status   fit.Status  `json:"status"`
}

func newEstimateJSON(e fit.Estimate) *estimateJSON {
	return &estimateJSON{
		Value:    jsonout.Number(e.Value),
		StdErr:   jsonout.Number(e.StdErr),
		Interval: [2]*float64{jsonout.Number(e.Interval.Lo), jsonout.Number(e.Interval.Hi)},
		Status:   e.Status,
	}
}

func byName(estimates []fit.Estimate) (o jsonout.Object[*estimateJSON]) {
	for _, e := range estimates {
		o = o.With(e.Name, newEstimateJSON(e))
	}
	return o
}

// reportJSON has the keys that docs/fitting.md describes. A number that is unknown or infinite is null.
type reportJSON struct {
	Schema        int                           `json:"schema"`
	Estimates     jsonout.Object[*estimateJSON] `json:"estimates"`
	Combinations  jsonout.Object[*estimateJSON] `json:"combinations"`
	R0            *estimateJSON                 `json:"r0"`
	Correlation   [][]*float64                  `json:"correlation"`
	Intervals     string                        `json:"intervals"`
	Errors        string                        `json:"errors"`
	Observations  int                           `json:"observations"`
	Origin        *string                       `json:"origin"`
	SSE           *float64                      `json:"sse"`
	Sigma         *float64                      `json:"sigma"`
	Dispersion    *float64                      `json:"dispersion"`
	LogLikelihood *float64                      `json:"log_likelihood"`
	AIC           *float64                      `json:"aic"`
	Converged     bool                          `json:"converged"`
	Starts        int                           `json:"starts"`
	Agreeing      int                           `json:"agreeing"`
	Gradients     string                        `json:"gradients"`
	Warnings      []string                      `json:"warnings"`
}

// WriteJSON writes the report for a program.
func (r Report) WriteJSON(w io.Writer) error {
	out := reportJSON{
		Schema:        1,
		Estimates:     byName(r.Estimates),
		Combinations:  byName(r.Combinations),
		Intervals:     "wald",
		Errors:        r.Errors.String(),
		Observations:  r.Observations,
		Origin:        jsonout.NonZero(r.origin()),
		SSE:           jsonout.Number(r.SSE),
		Sigma:         jsonout.Number(r.Sigma),
		Dispersion:    jsonout.Number(r.Dispersion),
		LogLikelihood: jsonout.Number(r.LogLikelihood),
		AIC:           jsonout.Number(r.AIC),
		Converged:     r.Converged,
		Starts:        r.Starts,
		Agreeing:      r.Agreeing,
		Gradients:     "exact",
		Warnings:      append([]string{}, r.AllWarnings()...), // An empty list is [], and not null.
	}
	if r.R0 != nil {
		out.R0 = newEstimateJSON(*r.R0)
	}
	for _, row := range r.Correlation {
		entries := make([]*float64, len(row))
		for j, c := range row {
			entries[j] = jsonout.Number(c)
		}
		out.Correlation = append(out.Correlation, entries)
	}
	if r.Profiled {
		out.Intervals = "profile"
	}
	if r.Differences != "" {
		out.Gradients = "differences"
	}
	return jsonout.Write(w, out)
}
