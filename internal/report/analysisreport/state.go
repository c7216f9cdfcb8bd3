package analysisreport

// This file words the states: the equilibria at the model's own values, each with its point, its kind and its
// eigenvalues. They stand in the rows labelled "here".

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

// maxExactEigenvalue is the most characters of an eigenvalue that is given exactly.
const maxExactEigenvalue = 10

// statesOf describes the states that a general equilibrium gives at the values.
func (r reporter) statesOf(origin int) []document.Line {
	a := r.analysis
	e := a.General.Equilibria[origin]
	// A point that is all numbers has been given already.
	dependsOnValues := slices.ContainsFunc(e.Point, func(x *ast.Expr) bool { return x.Op() != ast.OpNumber })
	var lines []document.Line
	for k, state := range a.AtValues.States {
		if a.Origins[k] != origin {
			continue
		}
		if len(state.Free) < len(e.Free) && lines == nil {
			lines = append(lines, document.Text("among its members:"))
		}
		own := r.state(state, dependsOnValues)
		if name := a.StateName(k); name != generalName(origin) && len(own) > 0 {
			own[0] = document.Text("%s has ", name).Then(own[0])
		}
		lines = append(lines, own...)
	}
	switch {
	case lines != nil:
		return lines
	case a.AtValues.Gap != nil:
		return []document.Line{document.Text("not found")}
	case r.hasSpecialState():
		return []document.Line{document.Text("none apart from those below")}
	}
	return []document.Line{document.Text("does not exist")}
}

// state describes a state, on one line if that is short.
func (r reporter) state(s equilibria.State, withPoint bool) []document.Line {
	var lines []document.Line
	if withPoint {
		lines = packed(abridged(r.coordinates(s)))
	}
	stability := r.stateStability(s)
	switch {
	case stability == nil:
		return lines
	case len(lines) == 1 && len(lines[0].String())+len(stability.String()) < room:
		return []document.Line{lines[0].Text(": ").Then(stability)}
	}
	return append(lines, stability)
}

// coordinates lists those of a state that are not zero.
func (r reporter) coordinates(s equilibria.State) (lines []document.Line) {
	for i, x := range s.Point {
		isFormula := s.Exact[i] != nil && s.Exact[i].Op() != ast.OpNumber
		switch {
		case x == 0:
			continue
		case slices.Contains(s.Free, i):
			lines = append(lines, document.Text("any ").Then(r.symbol(i)))
		case len(s.Free) > 0 && isFormula:
			lines = append(lines, document.Equation(r.names[i], s.Exact[i]))
		case math.IsNaN(x):
			lines = append(lines, r.symbol(i).Text(" varies"))
		default:
			lines = append(lines, r.symbol(i).Then(valued(exact.Number{Float: x, Exact: s.Exact[i]})))
		}
	}
	return lines
}

// stateStability returns a line such as "stable node; eigenvalues -1, -2", or nil if that varies along a family.
func (r reporter) stateStability(s equilibria.State) document.Line {
	if s.Stability == "" {
		switch {
		case len(s.Free) > 0:
			return nil
		case len(s.Eigenvalues) == 0 && r.analysis.Delayed:
			return document.Text("stability not decided: the roots were not found")
		case len(s.Eigenvalues) == 0:
			return document.Text("stability not decided: there is no linearisation")
		}
	}
	line, values := document.Text("%s", stabilityWords(s)), eigenvalueNumbers(s)
	if len(values) == 0 {
		return line
	}
	noun := "eigenvalue"
	if r.analysis.Delayed {
		noun = "rightmost root"
	}
	return line.Text("; %s ", phrase.Agree(len(s.Eigenvalues), noun, noun+"s")).Then(commaList(values))
}

func stabilityWords(s equilibria.State) string {
	switch {
	case s.Stability == "":
		return "stability too close to call in floating point"
	case s.Kind == matrix.Saddle:
		return "saddle"
	case s.Kind == "":
		return string(s.Stability)
	case s.Kind == matrix.Centre || s.Kind == matrix.Degenerate:
		return fmt.Sprintf("%s (%s)", s.Stability, s.Kind)
	}
	return fmt.Sprintf("%s %s", s.Stability, s.Kind)
}

// eigenvalueNumbers lists the eigenvalues of a state, with a conjugate pair as one item.
func eigenvalueNumbers(s equilibria.State) (values []document.Line) {
	for i, z := range s.Eigenvalues {
		switch exactly := s.ExactEigenvalues[i]; {
		case exactly != nil && len(exactly.String()) <= maxExactEigenvalue:
			values = append(values, document.Math(exactly))
		case imag(z) == 0:
			values = append(values, document.Text("%s", rounded(real(z))))
		case imag(z) > 0:
			pair := fmt.Sprintf("%s ± %si", rounded(real(z)), rounded(imag(z)))
			values = append(values, document.Text("%s", strings.TrimPrefix(pair, "0 ")))
		}
	}
	return values
}
