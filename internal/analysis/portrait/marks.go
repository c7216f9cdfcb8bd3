package portrait

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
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
func (p *Portrait) Shows(m Mark) bool {
	return p.Y.Min <= m.Y && m.Y <= p.Y.Max && (p.Kind == Slopes || p.X.Min <= m.X && m.X <= p.X.Max)
}

// project returns the states that are points in the kept compartments, and whether any is not.
func project(states []equilibria.State, kept []int, name func(int) string) (marks []Mark, families bool) {
	for k, s := range states {
		if x, y := s.Point[kept[0]], s.Point[kept[len(kept)-1]]; math.IsNaN(x + y) {
			families = true
		} else {
			marks = append(marks, Mark{name(k), x, y, s.Stability, s.Kind})
		}
	}
	return marks, families
}

// mark adds the equilibria, and says what is not known of them.
func (p *Portrait) mark(ctx context.Context, request PhaseRequest, closed *reduction, kept []int) error {
	a := request.Analysis
	caveat := func(holds bool, sentence string) {
		if holds {
			p.Caveats = append(p.Caveats, sentence)
		}
	}
	var marks []Mark
	var families bool
	var gap error
	timed := closed != nil && slices.ContainsFunc(closed.model.Compartments, func(c ast.Compartment) bool { return ast.Has(c.Rate, ast.OpTime) })
	if a.AtValues != nil && slices.ContainsFunc(kept, func(i int) bool { return slices.Contains(a.AtValues.Counters, i) }) {
		caveat(true, "No equilibrium is marked, since an axis only keeps a count")
		return nil
	}
	if a.AtValues != nil {
		marks, families = project(a.AtValues.States, kept, func(k int) string { return a.Names[k] })
		gap = a.AtValues.Gap
	} else if closed == nil || timed {
		caveat(!a.Timed, "Equilibria were not solved for, and are not marked")
		return nil
	}
	if closed != nil && (a.AtValues == nil || len(kept)+len(closed.fixed) < len(request.Model.Compartments)) {
		own, ownGap, err := closed.marks(ctx)
		if err != nil {
			return err
		}
		caveat(!adoptNames(own, marks), "The equilibria and their types are those of the shown compartments alone")
		marks, gap = own, ownGap
	}
	// Where equilibria share a place, a stable one is drawn last, and so on top.
	slices.SortStableFunc(marks, func(a, b Mark) int {
		return indicator(a.Stability == matrix.Stable) - indicator(b.Stability == matrix.Stable)
	})
	p.Equilibria = marks
	caveat(gap != nil, "There may be other equilibria")
	caveat(families && (closed == nil || len(kept) == 1), "Families of equilibria are not marked")
	caveat(marks != nil && len(request.Model.Events) > 0, "The equilibria are those before any event")
	caveat(marks != nil && closed == nil && request.Runs != nil && len(a.Conserved) > 0, "The equilibria are those for the model's own totals")
	return nil
}

// marks returns the equilibria of a closed part of a model, and why there may be others. They need
// not be the whole model's: a count of all cases, for one, never comes to rest.
func (r *reduction) marks(ctx context.Context) (marks []Mark, gap, err error) {
	found, err := equilibria.Numbers(ctx, r.model, budget.Second)
	if err != nil {
		return nil, err, ctx.Err()
	}
	f, err := newField(r)
	if err != nil {
		return nil, nil, err
	}
	kept := []int{0, 1}[:len(r.model.Compartments)]
	marks, _ = project(found.States, kept, func(int) string { return "" })
	return slices.DeleteFunc(marks, func(m Mark) bool { return !f.feasible([]float64{m.X, m.Y}[:len(kept)]...) }), found.Gap, nil
}

// adoptNames names each mark after the whole model's equilibrium of the same place and type.
// It reports whether the two lists agree throughout.
func adoptNames(marks, whole []Mark) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }
	agree := len(marks) == len(whole)
	for i, m := range marks {
		k := slices.IndexFunc(whole, func(w Mark) bool {
			return near(m.X, w.X) && near(m.Y, w.Y) && m.Stability == w.Stability && m.Kind == w.Kind
		})
		if agree = agree && k >= 0; k >= 0 {
			marks[i].Name = whole[k].Name
		}
	}
	return agree
}
