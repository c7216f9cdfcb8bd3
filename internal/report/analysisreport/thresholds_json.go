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
	GrowthRate   *float64                          `json:"growth_rate"`
	Growth       *string                           `json:"growth_formula"`
	DoublingTime *float64                          `json:"doubling_time"`
	HalvingTime  *float64                          `json:"halving_time"`
	Critical     jsonout.Object[[]crossingJSON]    `json:"critical"`
	Elasticities jsonout.Object[quantityJSON]      `json:"elasticities"`
	Strains      jsonout.Object[sensitivitiesJSON] `json:"strains,omitempty"`
}

type sensitivitiesJSON struct {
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
	return quantityJSON{Formula: optionalText(q.Formula), Value: optionalNumber(q.Value)}
}

// thresholdsOf gives the critical values and elasticities of R0. With several strains, each has its own, and those of
// R0 are the critical values that hold for all together and the elasticities of the largest.
func thresholdsOf(t findings.Thresholds, discrete bool) (out thresholdsJSON) {
	if g := t.Growth; g != nil {
		out.GrowthRate, out.Growth = jsonout.Number(g.Rate), optionalText(g.Formula)
		if discrete && out.Growth != nil { // The formula is that of the factor per step.
			out.Growth = new("ln(" + *out.Growth + ")")
		}
		if g.Rate > 0 {
			out.DoublingTime = jsonout.Number(g.DoublingTime())
		} else if g.Rate < 0 {
			out.HalvingTime = jsonout.Number(-g.DoublingTime())
		}
	}
	if len(t.Strains) == 1 {
		own := sensitivitiesOf(t.Strains[0].Sensitivities)
		out.Critical, out.Elasticities = own.Critical, own.Elasticities
		return out
	}
	out.Critical = sensitivitiesOf(t.Joint).Critical
	leading := t.Leading()
	for k, strain := range t.Strains {
		own := sensitivitiesOf(strain.Sensitivities)
		out.Strains = out.Strains.With(strain.Name, own)
		if k == leading {
			out.Elasticities = own.Elasticities
		}
	}
	return out
}

func sensitivitiesOf(sensitivities []threshold.Sensitivity) (out sensitivitiesJSON) {
	relations := map[threshold.Side]string{threshold.Below: "<", threshold.Above: ">"}
	for _, s := range sensitivities {
		crossings := []crossingJSON{}
		for _, c := range s.Critical {
			crossings = append(crossings, crossingJSON{quantityOf(c.Quantity), jsonout.NonZero(relations[c.Safe])})
		}
		// An empty list says that there is no critical value, so it is written only if that is certain.
		if s.Complete || len(crossings) > 0 {
			out.Critical = out.Critical.With(s.Name, crossings)
		}
		out.Elasticities = out.Elasticities.With(s.Name, quantityOf(s.Elasticity))
	}
	return out
}

// oscillationOf describes state k. The damping time of a growing oscillation is negative.
func oscillationOf(t findings.Thresholds, k int) oscillationJSON {
	if k >= len(t.Oscillations) || t.Oscillations[k] == nil {
		return oscillationJSON{}
	}
	o := t.Oscillations[k]
	return oscillationJSON{Period: jsonout.Number(o.Period), DampingTime: jsonout.Number(o.DampingTime())}
}
