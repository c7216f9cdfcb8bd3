package threshold

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
)

// A Strain is a reproduction number and what it answers to.
type Strain struct {
	Name          string
	Value         *exact.Number // nil without values
	Sensitivities []Sensitivity
}

// Joint returns the levers that bring the numbers of all strains below 1, each with the one
// crossing of their maximum.
func Joint(strains []Strain) []Sensitivity {
	var joint []Sensitivity
	seen := map[string]bool{}
	for _, strain := range strains {
		for _, lever := range strain.Sensitivities {
			if seen[lever.Name] {
				continue
			}
			seen[lever.Name] = true
			if c, ok := lastCrossing(strains, lever.Name); ok {
				joint = append(joint, Sensitivity{Name: lever.Name, Critical: []CriticalValue{c}})
			}
		}
	}
	return joint
}

// lastCrossing returns where the last strain falls below 1, if each that is not there already does
// so once, and on the same side.
func lastCrossing(strains []Strain, name string) (last CriticalValue, ok bool) {
	var formulas []*ast.Expr
	for _, strain := range strains {
		k := slices.IndexFunc(strain.Sensitivities, func(l Sensitivity) bool { return l.Name == name })
		if k < 0 || strain.Sensitivities[k].Complete && len(strain.Sensitivities[k].Critical) == 0 {
			if strain.Value == nil || strain.Value.Float >= 1 {
				return last, false
			}
			continue
		}
		critical := strain.Sensitivities[k].Critical
		if len(critical) != 1 || critical[0].Safe == Unknown || formulas != nil && critical[0].Safe != last.Safe {
			return last, false
		}
		switch c := critical[0]; {
		case formulas == nil:
			last = c
		case c.Value == nil || last.Value == nil:
			last.Value = nil
		case (c.Value.Float > last.Value.Float) == (c.Safe == Above):
			last = c
		}
		formulas = append(formulas, critical[0].Formula)
	}
	switch {
	case slices.Contains(formulas, nil):
		last.Formula = nil
	case len(formulas) > 1 && last.Safe == Above:
		last.Formula = ast.New(ast.OpMax, formulas...)
	case len(formulas) > 1:
		last.Formula = ast.New(ast.OpMin, formulas...)
	}
	return last, last.Formula != nil || last.Value != nil
}
