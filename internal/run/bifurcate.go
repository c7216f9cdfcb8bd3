package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/report/bifurcatereport"
)

// A BifurcateRequest asks how the equilibria change with one quantity, or for a map of two.
type BifurcateRequest struct {
	Input  Input
	Vary   []string // one or two of NAME=LO:HI
	Show   []string // lists of the compartments to draw
	Rows   string   // how many values the second quantity takes
	Budget string   // the seconds of exact work to allow
}

const (
	// Each row of a map costs a whole diagram, and a figure has no room for more than maxMapRows.
	defaultMapRows, maxMapRows = 100, 2000
	// A map makes many diagrams, so its budget for exact work is that of one divided by this.
	mapBudgetDivisor = 8
)

// Bifurcations is the result of [Bifurcate]. Exactly one of Diagram and Map is set.
type Bifurcations struct {
	Diagram *bifurcate.Diagram // along one quantity
	Map     *bifurcate.Plane   // of two
	Shown   []string           // the compartments that a diagram draws; if nil, it chooses
}

// WriteText writes the report for a person.
func (b *Bifurcations) WriteText(w io.Writer) error {
	if b.Map != nil {
		return bifurcatereport.WritePlane(w, b.Map)
	}
	return bifurcatereport.Document(b.Diagram).WriteText(w)
}

// WriteJSON writes the report for a program.
func (b *Bifurcations) WriteJSON(w io.Writer) error {
	if b.Map != nil {
		return bifurcatereport.WritePlaneJSON(w, b.Map)
	}
	return bifurcatereport.WriteJSON(w, b.Diagram)
}

// Drawing returns the figure.
func (b *Bifurcations) Drawing() Drawing {
	if b.Map != nil {
		return Drawing{bifurcatereport.PlaneFigure(b.Map)}
	}
	return Drawing{bifurcatereport.Figure(b.Diagram, b.Shown)}
}

// Bifurcate follows the equilibria over the ranges, and finds where they meet or lose their stability.
func Bifurcate(ctx context.Context, fsys fs.FS, request BifurcateRequest) (*Bifurcations, error) {
	return withModel(fsys, request.Input, func(m *model) (*Bifurcations, error) { return request.run(ctx, m) })
}

func (r BifurcateRequest) run(ctx context.Context, m *model) (*Bifurcations, error) {
	axes, err := r.axes(m)
	if err != nil {
		return nil, err
	}
	shown, err := r.shown(m)
	if err != nil {
		return nil, err
	}
	limit, err := m.budget(r.Budget)
	if err != nil {
		return nil, err
	}
	givenRows, err := m.whole("--rows", r.Rows, 2, maxMapRows)
	if err != nil {
		return nil, err
	}
	result := &Bifurcations{Shown: shown}
	if len(axes) == 1 {
		result.Diagram, err = bifurcate.Run(ctx, m.program.Model, axes[0], limit)
	} else {
		rows := cmp.Or(int(givenRows), defaultMapRows)
		result.Map, err = bifurcate.RunPlane(ctx, m.program.Model, axes[0], axes[1], rows, limit/mapBudgetDivisor)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (r BifurcateRequest) axes(m *model) ([]bifurcate.Axis, error) {
	if len(r.Vary) == 0 || len(r.Vary) > 2 {
		return nil, errors.New("give --vary NAME=LO:HI once for a diagram, or twice for a map")
	}
	var axes []bifurcate.Axis
	for _, text := range r.Vary {
		axis, err := m.readBifurcationAxis(text)
		if err != nil {
			return nil, err
		}
		if len(axes) > 0 && axes[0].Name() == axis.Name() {
			return nil, fmt.Errorf("--vary names %s twice", axis.Name())
		}
		if err := m.checkRange(axis); err != nil {
			return nil, fmt.Errorf("--vary %s: the model does not allow that range\n%w", text, err)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// readBifurcationAxis reads NAME=LO:HI.
func (m *model) readBifurcationAxis(text string) (bifurcate.Axis, error) {
	name, ends, _ := strings.Cut(text, "=")
	lo, hi, err := m.rangeEnds("--vary", text, ends)
	if err != nil {
		return bifurcate.Axis{}, err
	}
	quantity, err := m.variedName(name)
	if err != nil {
		return bifurcate.Axis{}, err
	}
	axis := bifurcate.Axis{Quantity: quantity, Lo: lo.Rat, Hi: hi.Rat}
	if !axis.Rises() {
		return axis, fmt.Errorf("--vary %s: the range must rise, by more than a billionth of its ends", text)
	}
	return axis, nil
}

// checkRange objects to a range with values that --set would refuse. An end may be an open bound, as 1 is
// for p < 1, so it passes if a value just inside does.
func (m *model) checkRange(axis bifurcate.Axis) error {
	trySetting := func(value *big.Rat) error {
		_, err := m.withSettings(axis.Name() + "=" + value.RatString())
		return err
	}
	inside := axis.JustInside()
	for k, end := range []*big.Rat{axis.Lo, axis.Hi} {
		if err := trySetting(end); err != nil && trySetting(inside[k]) != nil {
			return err
		}
	}
	return nil
}

// shown returns the compartments that --show names.
func (r BifurcateRequest) shown(m *model) ([]string, error) {
	columns, err := m.program.Columns("--show", r.Show...)
	if err != nil {
		return nil, err
	}
	compartments := m.program.Model.CompartmentNames()
	var shown []string
	for _, column := range columns {
		if column.Expr.Op() != ast.OpName || !slices.Contains(compartments, column.Expr.Name()) {
			return nil, fmt.Errorf("--show %s: a diagram shows compartments", column.Heading)
		}
		shown = append(shown, column.Expr.Name())
	}
	return shown, nil
}
