package tutor

// This file says what is so at the counterexample: the values of the sides of each comparison, the
// coordinates of the point, and the kind of the state.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
)

// giveValue says what a spelled-out expression comes to, under another name.
func (t *tutor) giveValue(name, spelled *ast.Expr) {
	if n, ok := t.witness.Value(spelled); ok {
		t.say(There, "%s", Valued(name, n))
	}
}

// describe says what is so of each part of some conditions.
func (t *tutor) describe(conditions ...*ast.Expr) {
	var values []*ast.Expr
	hasSpectrum := false
	ast.Walk(ast.New(ast.OpList, conditions...), func(e *ast.Expr) bool {
		switch {
		case e.Op().IsComparison() && e.Arg(1).Op() != ast.OpList && !derivation.IsMatrix(e.Arg(0)):
			for _, side := range e.Args() {
				values = t.describeSide(side, values)
			}
			return false
		case e.IsWord("feasible"):
			t.describePoint()
		case meaning.IsSpectral(e) && !hasSpectrum:
			hasSpectrum = true
			t.describeSpectrum()
		}
		return true
	})
	if len(values) > 0 && !lookAlike(values) {
		t.lesson.Add(SayList(There, values))
	}
}

// maxRepeatedLength is the number of characters of the longest formula that is repeated to give its value.
const maxRepeatedLength = 50

// describeSide says that a side of a comparison is not real, or else appends its value if that is news.
func (t *tutor) describeSide(side *ast.Expr, values []*ast.Expr) []*ast.Expr {
	spelled := t.scope.Spell(side)
	if len(side.String()) > maxRepeatedLength {
		return values
	}
	if t.fails(decide.Real(meaning.Equals(spelled, spelled))) {
		t.say(There, "%s is not real", side)
		return values
	}
	isNumber := derivation.IsNumeral(side) || derivation.IsFraction(side)
	isListed := slices.ContainsFunc(values, func(v *ast.Expr) bool { return ast.Equal(v.Arg(0), side) })
	if isNumber || t.isVariable(side) || isListed {
		return values
	}
	if n, ok := t.witness.Value(t.scope.Spell(side)); ok {
		return append(values, Valued(side, n))
	}
	return values
}

// lookAlike reports whether there are two values that agree only in the digits shown, which would puzzle a reader.
func lookAlike(values []*ast.Expr) bool {
	if len(values) != 2 {
		return false
	}
	a, b := values[0], values[1]
	areExact := a.Op() == ast.OpEq && b.Op() == ast.OpEq
	return !areExact && a.Arg(1).String() == b.Arg(1).String()
}

func (t *tutor) describePoint() {
	t.lesson.Replay = true
	var coordinates []*ast.Expr
	for _, c := range t.env.Model.Compartments {
		x := ast.Name(c.Name)
		if !t.scope.Point.Gives(c.Name) || !t.witness.Covers(t.scope.Spell(x)) {
			continue
		}
		n, ok := t.witness.Value(t.scope.Spell(x))
		if !ok {
			t.say(There, "%s is not real", x)
			return
		}
		coordinates = append(coordinates, Valued(x, n))
	}
	if len(coordinates) > 0 {
		t.lesson.Add(SayList(There, coordinates))
	}
}

func (t *tutor) describeSpectrum() {
	t.lesson.Replay = true
	t.optional(t.describeKind)
	if t.claim.At.Coordinates != nil && t.fails(t.scope.Spell(meaning.Word("equilibrium"))) {
		t.say(There, cmp.Or(t.claim.At.Name, "the point")+" is no equilibrium")
	}
}

// describeKind gives the stability and the kind of the state, as in "stable spiral". With a delay it has no kind.
func (t *tutor) describeKind() {
	m := t.scope.Linearisation()
	if t.env.Structure.Delayed {
		switch isStable, known := t.witness.Holds(t.scope.Spell(meaning.Word(string(decide.Stable)))); {
		case known && isStable:
			t.say(There, "stable")
		case known:
			t.say(There, "unstable")
		}
		return
	}
	stability, kind := "marginal", "and degenerate"
	for _, property := range decide.Spectrals {
		switch holds, known := t.witness.Holds(property.Of(m)); {
		case !known:
			return
		case holds && (property == decide.Stable || property == decide.Unstable):
			stability = string(property)
		case holds:
			kind = string(property)
		}
	}
	t.say(There, stability+" "+kind+t.listEigenvalues("; eigenvalues ", m))
}

// listEigenvalues returns those of m after a lead, or "" if they are not known.
func (t *tutor) listEigenvalues(lead string, m decide.Matrix) string {
	var texts []string
	for _, z := range t.witness.Eigenvalues(m) {
		if imag(z) == 0 {
			texts = append(texts, fmt.Sprintf("%.4g", real(z)))
		} else if imag(z) > 0 {
			texts = append(texts, fmt.Sprintf("%.4g ± %.4gi", real(z), imag(z)))
		}
	}
	if len(texts) == 0 {
		return ""
	}
	return lead + strings.Join(texts, ", ")
}
