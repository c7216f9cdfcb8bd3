package portrait

// This file marks the equilibria in a portrait. They are those of the whole model, under the names that its
// analysis gives them, unless the shown compartments are a closed part of it. That part is then solved on its
// own, since it can be at rest while other compartments are not.

import (
	"context"
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/model/steady"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

// A Mark is an equilibrium at its place in a portrait. With one compartment, X and Y are both its value.
type Mark struct {
	Name      string // as in the analysis, or "" if it is no equilibrium of the whole model
	X, Y      float64
	Stability matrix.Stability
	Kind      matrix.Kind
}

// Shows reports whether a mark lies in the window.
func (p *Portrait) Shows(m Mark) bool { return p.Y.holds(m.Y) && (p.Kind == Slopes || p.X.holds(m.X)) }

// A markList is the equilibria of a model, as far as they can be marked.
type markList struct {
	marks       []Mark
	hasFamilies bool // some equilibria are no points in the portrait, and are left out
	incomplete  bool // there may be others
}

// project returns the marks of the states in the shown compartments. Names may be nil.
func project(found equilibria.AtValues, shown []int, names []string) markList {
	list := markList{incomplete: found.Gap != nil}
	for k, s := range found.States {
		mark := Mark{X: s.Point[shown[0]], Y: s.Point[shown[len(shown)-1]], Stability: s.Stability, Kind: s.Kind}
		if math.IsNaN(mark.X + mark.Y) {
			list.hasFamilies = true
			continue
		}
		if names != nil {
			mark.Name = names[k]
		}
		list.marks = append(list.marks, mark)
	}
	return list
}

// addMarks adds the equilibria, and says what is not known of them.
func (p *Portrait) addMarks(ctx context.Context, v view) error {
	a, m := v.request.Analysis, v.request.Model
	caveat := func(applies bool, sentence string) {
		if applies {
			p.Caveats = append(p.Caveats, sentence)
		}
	}
	var list markList
	switch {
	case a.AtValues == nil && (v.closed == nil || v.closed.dependsOnTime()):
		caveat(!a.Timed, "Equilibria were not solved for, and are not marked")
		return nil
	case a.AtValues == nil:
	case slices.ContainsFunc(v.shown, func(i int) bool { return slices.Contains(a.AtValues.Counters, i) }):
		caveat(true, "No equilibrium is marked, since an axis only keeps a count")
		return nil
	default:
		list = project(*a.AtValues, v.shown, a.Names)
	}
	isPart := v.closed != nil && len(v.shown)+len(v.closed.fixed) < len(m.Compartments)
	if isPart || a.AtValues == nil {
		own, err := v.closed.solve(ctx)
		if err != nil {
			return err
		}
		agree := adoptNames(own.marks, list.marks)
		caveat(!agree, "The equilibria and their types are those of the shown compartments alone")
		list.marks, list.incomplete = own.marks, own.incomplete
	}
	// Where equilibria share a place, a stable one is drawn last, and so on top.
	for _, stable := range []bool{false, true} {
		for _, mark := range list.marks {
			if (mark.Stability == matrix.Stable) == stable {
				p.Equilibria = append(p.Equilibria, mark)
			}
		}
	}
	// In a plane with a field, a family is drawn as a resting curve.
	drawsFamilies := v.closed != nil && len(v.shown) == 2
	totalsMayDiffer := v.closed == nil && v.request.Runs != nil && len(a.Conserved) > 0
	caveat(list.incomplete, "There may be other equilibria")
	caveat(list.hasFamilies && !drawsFamilies, "Families of equilibria are not marked")
	caveat(list.marks != nil && len(m.Events) > 0, "The equilibria are those before any event")
	caveat(list.marks != nil && totalsMayDiffer, "The equilibria are those for the model's own totals")
	return nil
}

// solve returns the equilibria of a closed part of a model at which the fixed compartments are feasible too.
func (r *reduction) solve(ctx context.Context) (markList, error) {
	found, err := equilibria.Numbers(ctx, r.model, budget.Second)
	if err != nil {
		return markList{incomplete: true}, ctx.Err()
	}
	f, err := newVectorField(r)
	if err != nil {
		return markList{}, err
	}
	n := len(r.model.Compartments)
	list := project(found, []int{0, 1}[:n], nil)
	list.marks = slices.DeleteFunc(list.marks, func(m Mark) bool { return !f.feasible([]float64{m.X, m.Y}[:n]...) })
	return list, nil
}

// adoptNames names each mark after the whole model's equilibrium of the same place and type. It reports
// whether the two lists agree throughout.
func adoptNames(marks, whole []Mark) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= steady.StateError*math.Abs(a) }
	agree := len(marks) == len(whole)
	for i, m := range marks {
		k := slices.IndexFunc(whole, func(w Mark) bool {
			isSameType := m.Stability == w.Stability && m.Kind == w.Kind
			return isSameType && near(m.X, w.X) && near(m.Y, w.Y)
		})
		if k < 0 {
			agree = false
			continue
		}
		marks[i].Name = whole[k].Name
	}
	return agree
}
