package portrait

import (
	"context"
	"math"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/numeric/integrate"
)

// A Profile is an indexed family of compartments over place and time.
type Profile struct {
	Run    int
	Name   string // without an index
	Places []float64
	// Numbered says that Places only count the members, because these have several indices or no rising one.
	Numbered bool
	Times    []float64
	Values   [][]float64 // by place, and then by time
}

// A family is the compartments whose names differ only in their index.
type family struct {
	name    string
	members []int
}

// maxLinesInFamily is the most members of one family whose lines can be told apart.
const maxLinesInFamily = 7

// linesAndFamilies sorts the compartments into those that get a line each and families too long for that.
func linesAndFamilies(m *ast.Model) (lines []Quantity, long []family) {
	var families []family
	place := map[string]int{}
	for i, c := range m.Compartments {
		name, _, _ := strings.Cut(c.Name, "[")
		if _, seen := place[name]; !seen {
			place[name] = len(families)
			families = append(families, family{name: name})
		}
		families[place[name]].members = append(families[place[name]].members, i)
	}
	isCrowded := len(m.Compartments) > MaxQuantities
	for _, f := range families {
		if len(f.members) > maxLinesInFamily || len(f.members) > 1 && isCrowded {
			long = append(long, f)
			continue
		}
		for _, i := range f.members {
			name := m.Compartments[i].Name
			lines = append(lines, Quantity{Name: name, Expr: ast.Name(name)})
		}
	}
	return lines, long
}

// profile returns that of the family with its places, and as yet no times.
func (f family) profile(run int, m *ast.Model) Profile {
	p := Profile{Run: run, Name: f.name, Values: make([][]float64, len(f.members))}
	for k, i := range f.members {
		index, err := strconv.Atoi(strings.Trim(strings.TrimPrefix(m.Compartments[i].Name, f.name), "[]"))
		rises := k == 0 || float64(index) > p.Places[k-1]
		if err != nil || !rises {
			p.Numbered = true
		}
		p.Places = append(p.Places, float64(index))
	}
	if p.Numbered {
		for k := range p.Places {
			p.Places[k] = float64(k + 1)
		}
	}
	return p
}

// profileTimes is the number of steps of time in a profile.
const profileTimes = 360

// addProfiles runs m, and adds a profile for each family.
func (c *Course) addProfiles(ctx context.Context, run int, m *ast.Model, families []family) error {
	if len(families) == 0 {
		return nil
	}
	runner, err := newRunner(m, nil)
	if err != nil {
		return err
	}
	profiles := make([]Profile, len(families))
	for i, f := range families {
		profiles[i] = f.profile(run, m)
	}
	spacing := c.Until / profileTimes
	if m.Discrete {
		spacing = math.Ceil(spacing)
	}
	err = runner.Sample(ctx, integrate.Every(spacing, c.Until), func(t float64, state []float64) error {
		for i, f := range families {
			p := &profiles[i]
			p.Times = append(p.Times, t)
			for k, member := range f.members {
				p.Values[k] = append(p.Values[k], state[member])
			}
		}
		return nil
	})
	c.Profiles = append(c.Profiles, profiles...)
	c.Warnings = append(c.Warnings, runner.Warnings...)
	return err
}
