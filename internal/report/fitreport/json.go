package fitreport

import (
	"bytes"
	"encoding/json"
	"io"
	"math"

	"epic/internal/analysis/fit"
)

// A figure that is unknown or infinite is null.
type nullable float64

func (x nullable) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

type estimateJSON struct {
	Value    nullable    `json:"value"`
	StdErr   nullable    `json:"stderr"`
	Interval [2]nullable `json:"interval"`
	Status   fit.Status  `json:"status"`
}

func newEstimateJSON(e fit.Estimate) *estimateJSON {
	return &estimateJSON{nullable(e.Value), nullable(e.StdErr), [2]nullable{nullable(e.Interval.Lo), nullable(e.Interval.Hi)}, e.Status}
}

// byName is an object whose keys keep their order.
type byName []fit.Estimate

func (estimates byName) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, e := range estimates {
		member, err := json.Marshal(map[string]*estimateJSON{e.Name: newEstimateJSON(e)})
		if err != nil {
			return nil, err
		}
		members = append(members, member[1:len(member)-1])
	}
	return []byte("{" + string(bytes.Join(members, []byte(","))) + "}"), nil
}

type reportJSON struct {
	Schema        int           `json:"schema"`
	Estimates     byName        `json:"estimates"`
	Combinations  byName        `json:"combinations"`
	R0            *estimateJSON `json:"r0"`
	Correlation   [][]nullable  `json:"correlation"`
	Intervals     string        `json:"intervals"`
	Errors        string        `json:"errors"`
	Observations  int           `json:"observations"`
	Origin        *string       `json:"origin"`
	SSE           nullable      `json:"sse"`
	Sigma         nullable      `json:"sigma"`
	Dispersion    nullable      `json:"dispersion"`
	LogLikelihood nullable      `json:"log_likelihood"`
	AIC           nullable      `json:"aic"`
	Converged     bool          `json:"converged"`
	Starts        int           `json:"starts"`
	Agreeing      int           `json:"agreeing"`
	Gradients     string        `json:"gradients"`
	Warnings      []string      `json:"warnings"`
}

// JSON writes the report for a program.
func (r Report) JSON(w io.Writer) error {
	out := reportJSON{
		Schema: 1, Estimates: r.Estimates, Combinations: r.Combinations, Intervals: "wald", Errors: r.Errors.String(),
		Observations: r.Observations, SSE: nullable(r.SSE), Sigma: nullable(r.Sigma), Dispersion: nullable(r.Dispersion),
		LogLikelihood: nullable(r.LogLikelihood), AIC: nullable(r.AIC), Converged: r.Converged,
		Starts: r.Starts, Agreeing: r.Agreeing, Gradients: "exact", Warnings: append([]string{}, r.AllWarnings()...),
	}
	if r.R0 != nil {
		out.R0 = newEstimateJSON(*r.R0)
	}
	for _, row := range r.Correlation {
		entries := make([]nullable, len(row))
		for j, c := range row {
			entries[j] = nullable(c)
		}
		out.Correlation = append(out.Correlation, entries)
	}
	if r.Profiled {
		out.Intervals = "profile"
	}
	if r.Differences != "" {
		out.Gradients = "differences"
	}
	if origin := r.origin(); origin != "" {
		out.Origin = &origin
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(out)
}
