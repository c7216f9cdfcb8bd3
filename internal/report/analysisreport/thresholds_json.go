package analysisreport

import (
	"epic/internal/analysis/threshold"
	"epic/internal/report/findings"
	"epic/internal/report/jsonout"
)

type quantityJSON struct {
	Formula *string  `json:"formula"`
	Value   *float64 `json:"value"`
}

// thresholdsJSON are the members of "r0" that the thresholds add.
type thresholdsJSON struct {
	GrowthRate   *float64                       `json:"growth_rate"`
	Growth       *string                        `json:"growth_formula"`
	DoublingTime *float64                       `json:"doubling_time"`
	HalvingTime  *float64                       `json:"halving_time"`
	Critical     jsonout.Object[[]crossingJSON] `json:"critical"`
	Elasticities jsonout.Object[quantityJSON]   `json:"elasticities"`
	Strains      jsonout.Object[leversJSON]     `json:"strains,omitempty"`
}

type leversJSON struct {
	Critical     jsonout.Object[[]crossingJSON] `json:"critical"`
	Elasticities jsonout.Object[quantityJSON]   `json:"elasticities"`
}

type crossingJSON struct {
	quantityJSON
	BelowOneIf *string `json:"below_one_if"`
}

type oscillationJSON struct {
	Period      *float64 `json:"period,omitempty"`
	DampingTime *float64 `json:"damping_time,omitempty"`
}

func quantityOf(q threshold.Quantity) quantityJSON {
	return quantityJSON{optionalText(q.Formula), optionalNumber(q.Value)}
}

func thresholdsOf(t findings.Thresholds, discrete bool) (out thresholdsJSON) {
	if g := t.Growth; g != nil {
		out.GrowthRate, out.Growth = jsonout.Number(g.Rate), optionalText(g.Formula)
		if discrete && out.Growth != nil {
			out.Growth = new("ln(" + *out.Growth + ")")
		}
		if g.Rate > 0 {
			out.DoublingTime = jsonout.Number(g.DoublingTime())
		} else if g.Rate < 0 {
			out.HalvingTime = jsonout.Number(-g.DoublingTime())
		}
	}
	if len(t.Strains) == 1 {
		own := leversOf(t.Strains[0].Sensitivities)
		out.Critical, out.Elasticities = own.Critical, own.Elasticities
		return out
	}
	out.Critical = leversOf(t.Joint).Critical
	leading := t.Leading()
	for k, strain := range t.Strains {
		own := leversOf(strain.Sensitivities)
		out.Strains = append(out.Strains, jsonout.Member[leversJSON]{Key: strain.Name, Value: own})
		if k == leading {
			out.Elasticities = own.Elasticities
		}
	}
	return out
}

func leversOf(levers []threshold.Sensitivity) (out leversJSON) {
	for _, l := range levers {
		crossings := []crossingJSON{}
		for _, c := range l.Critical {
			side := map[threshold.Side]*string{threshold.Below: new("<"), threshold.Above: new(">")}[c.Safe]
			crossings = append(crossings, crossingJSON{quantityOf(c.Quantity), side})
		}
		if l.Complete || len(crossings) > 0 {
			out.Critical = append(out.Critical, jsonout.Member[[]crossingJSON]{Key: l.Name, Value: crossings})
		}
		out.Elasticities = append(out.Elasticities, jsonout.Member[quantityJSON]{Key: l.Name, Value: quantityOf(l.Elasticity)})
	}
	return out
}

// oscillationOf describes state k. The damping time of a growing oscillation is negative.
func oscillationOf(t findings.Thresholds, k int) oscillationJSON {
	if k >= len(t.Oscillations) || t.Oscillations[k] == nil {
		return oscillationJSON{}
	}
	return oscillationJSON{jsonout.Number(t.Oscillations[k].Period), jsonout.Number(t.Oscillations[k].DampingTime())}
}
