package threshold

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
)

// A Strain is a reproduction number and what it answers to.
type Strain struct {
	Name   string
	Value  *exact.Number // nil without values
	Levers []Lever
}

// Joint returns the levers that bring the numbers of all strains below 1, each with the one
// crossing of their maximum.
func Joint(strains []Strain) []Lever {
	var joint []Lever
	seen := map[string]bool{}
	for _, strain := range strains {
		for _, lever := range strain.Levers {
			if seen[lever.Name] {
				continue
			}
			seen[lever.Name] = true
			if c, ok := lastCrossing(strains, lever.Name); ok {
				joint = append(joint, Lever{Name: lever.Name, Critical: []Crossing{c}})
			}
		}
	}
	return joint
}

// lastCrossing returns where the last strain falls below 1, if each that is not there already does
// so once, and on the same side.
func lastCrossing(strains []Strain, name string) (last Crossing, ok bool) {
	var formulas []*ast.Expr
	for _, strain := range strains {
		k := slices.IndexFunc(strain.Levers, func(l Lever) bool { return l.Name == name })
		if k < 0 || strain.Levers[k].Complete && len(strain.Levers[k].Critical) == 0 {
			if strain.Value == nil || strain.Value.Float >= 1 {
				return last, false
			}
			continue
		}
		critical := strain.Levers[k].Critical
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
