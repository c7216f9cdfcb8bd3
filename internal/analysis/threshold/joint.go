package threshold

// With several strains, R0 is the largest of their numbers. So a parameter brings it below 1 only at the
// critical value of the strain that is the last to go.

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
)

// A Strain is a reproduction number and how it depends on the parameters.
type Strain struct {
	Name          string
	Value         *exact.Number // nil without values
	Sensitivities []Sensitivity
}

// Joint returns the parameters that can bring the numbers of all strains below 1, each with the one
// critical value of their maximum, and without an elasticity.
func Joint(strains []Strain) []Sensitivity {
	var joint []Sensitivity
	seen := map[string]bool{}
	for _, strain := range strains {
		for _, s := range strain.Sensitivities {
			if seen[s.Name] {
				continue
			}
			seen[s.Name] = true
			if each, ok := neededValues(strains, s.Name); ok {
				if c := strictest(each); c.Formula != nil || c.Value != nil {
					joint = append(joint, Sensitivity{Name: s.Name, Critical: []CriticalValue{c}})
				}
			}
		}
	}
	return joint
}

// neededValues returns the critical value of the named parameter for each strain that has one. It returns
// false unless each has just one, all are safe on the same side, and the other strains are below 1 already.
func neededValues(strains []Strain, name string) ([]CriticalValue, bool) {
	var needed []CriticalValue
	for _, strain := range strains {
		k := slices.IndexFunc(strain.Sensitivities, func(s Sensitivity) bool { return s.Name == name })
		neverCrosses := k < 0 || strain.Sensitivities[k].Complete && len(strain.Sensitivities[k].Critical) == 0
		if neverCrosses {
			if strain.Value == nil || strain.Value.Float >= 1 {
				return nil, false
			}
			continue
		}
		critical := strain.Sensitivities[k].Critical
		if len(critical) != 1 || critical[0].Safe == Unknown {
			return nil, false
		}
		if len(needed) > 0 && critical[0].Safe != needed[0].Safe {
			return nil, false
		}
		needed = append(needed, critical[0])
	}
	return needed, len(needed) > 0
}

// strictest returns the one of several critical values that lies furthest to their common safe side. It has
// a value, or a formula, only if all have.
func strictest(values []CriticalValue) CriticalValue {
	joint := values[0]
	formulas := []*ast.Expr{joint.Formula}
	for _, c := range values[1:] {
		formulas = append(formulas, c.Formula)
		if c.Value == nil || joint.Value == nil {
			joint.Value = nil
		} else if isHigher := c.Value.Float > joint.Value.Float; isHigher == (joint.Safe == Above) {
			joint.Value = c.Value
		}
	}
	switch {
	case slices.Contains(formulas, nil):
		joint.Formula = nil
	case len(formulas) > 1 && joint.Safe == Above:
		joint.Formula = ast.New(ast.OpMax, formulas...)
	case len(formulas) > 1:
		joint.Formula = ast.New(ast.OpMin, formulas...)
	}
	return joint
}
