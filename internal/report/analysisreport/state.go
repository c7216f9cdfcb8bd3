package analysisreport

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

// here describes the states at the values that a formula gives.
func (r reporter) here(origin int) []document.Line {
	var lines []document.Line
	e := r.General.Equilibria[origin]
	for k, state := range r.AtValues.States {
		if r.Origins[k] == origin {
			plain := !slices.ContainsFunc(e.Point, func(x *ast.Expr) bool { return x.Op() != ast.OpNumber })
			if len(state.Free) < len(e.Free) && lines == nil {
				lines = append(lines, document.Text("among its members:"))
			}
			own := r.state(state, !plain)
			if name := r.StateName(k); name != "E"+strconv.Itoa(origin) && len(own) > 0 {
				own[0] = document.Text("%s has ", name).Then(own[0])
			}
			lines = append(lines, own...)
		}
	}
	switch {
	case lines != nil:
	case r.AtValues.Gap != nil:
		lines = append(lines, document.Text("not found"))
	case slices.Contains(r.Origins, -1):
		lines = append(lines, document.Text("none apart from those below"))
	default:
		lines = append(lines, document.Text("does not exist"))
	}
	return lines
}

func (r reporter) state(s equilibria.State, withPoint bool) []document.Line {
	var point []document.Line
	for i, x := range s.Point {
		switch name := document.Math(ast.Name(r.names[i])); {
		case x == 0 || !withPoint:
		case slices.Contains(s.Free, i):
			point = append(point, document.Text("any ").Then(name))
		case len(s.Free) > 0 && s.Exact[i] != nil && s.Exact[i].Op() != ast.OpNumber:
			point = append(point, document.Equation(r.names[i], s.Exact[i]))
		case math.IsNaN(x):
			point = append(point, name.Text(" varies"))
		default:
			point = append(point, name.Then(valued(exact.Number{Float: x, Exact: s.Exact[i]})))
		}
	}
	lines := packed(abridged(point))
	judgement := r.judgement(s)
	if last := len(lines) - 1; last == 0 && len(judgement) > 0 && len(lines[0].String())+len(judgement.String()) < room {
		return []document.Line{lines[0].Text(": ").Then(judgement)}
	}
	if len(judgement) > 0 {
		lines = append(lines, judgement)
	}
	return lines
}

func (r reporter) judgement(s equilibria.State) document.Line {
	var line document.Line
	switch {
	case s.Stability == "" && len(s.Free) > 0:
		return nil
	case s.Stability == "" && len(s.Eigenvalues) == 0 && r.Delayed:
		return document.Text("stability not decided: the roots were not found")
	case s.Stability == "" && len(s.Eigenvalues) == 0:
		return document.Text("stability not decided: there is no linearisation")
	case s.Stability == "":
		line = document.Text("stability too close to call in floating point")
	case s.Kind == matrix.Saddle:
		line = document.Text("saddle")
	case s.Kind == "":
		line = document.Text("%s", s.Stability)
	case s.Kind == matrix.Centre || s.Kind == matrix.Degenerate:
		line = document.Text("%s (%s)", s.Stability, s.Kind)
	default:
		line = document.Text("%s %s", s.Stability, s.Kind)
	}
	var values []document.Line
	for i, z := range s.Eigenvalues {
		switch exact := s.ExactEigenvalues[i]; {
		case exact != nil && len(exact.String()) <= 10:
			values = append(values, document.Math(exact))
		case imag(z) == 0:
			values = append(values, document.Text("%s", rounded(real(z))))
		case imag(z) > 0:
			values = append(values, document.Text("%s", strings.TrimPrefix(fmt.Sprintf("%s ± %si", rounded(real(z)), rounded(imag(z))), "0 ")))
		}
	}
	if len(values) == 0 {
		return line
	}
	noun := "eigenvalue"
	if r.Delayed {
		noun = "rightmost root"
	}
	return line.Text("; %s ", phrase.Agree(len(s.Eigenvalues), noun, noun+"s")).Then(document.Join(abridged(values), ", "))
}
