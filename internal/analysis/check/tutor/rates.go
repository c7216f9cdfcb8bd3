package tutor

// This file explains the claims that some rates are zero: equilibrium, solution and conserved.

import (
	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/poly"
)

// rateName returns how a model writes the left side of the equation of compartment i.
func rateName(m *ast.Model, i int) *ast.Expr {
	name := m.Compartments[i].Name
	if m.Discrete {
		return ast.Name(name + "(t+1)")
	}
	return ast.Named(ast.OpRate, name)
}

// forEachNonZero calls say with each value that should be zero and is not, and with its formula, which
// is nil if it is too long.
func (t *tutor) forEachNonZero(values []*ast.Expr, say func(i int, shown *ast.Expr)) {
	count := 0
	for i, value := range values {
		if value == nil || !t.fails(meaning.Equals(value, ast.Int(0))) {
			continue
		}
		count++
		if count > maxListed {
			t.say(Wrong, "and so on")
			return
		}
		var shown *ast.Expr
		t.optional(func() {
			if x, ok := t.algebra.Read(value); ok && isReadable(t.show(x)) {
				shown = t.show(x)
			}
		})
		say(i, shown)
	}
}

func (t *tutor) explainEquilibrium() {
	m, changes := t.env.Model, t.scope.Changes()
	t.forEachNonZero(changes, func(i int, shown *ast.Expr) {
		change := rateName(m, i)
		if m.Discrete {
			change = ast.Sub(change, ast.Name(m.Compartments[i].Name))
		}
		if shown == nil {
			t.say(Wrong, "%s is not 0", change)
		} else {
			t.say(Wrong, "%s is %s, not 0", change, shown)
		}
		if shown == nil || len(ast.Names(shown)) > 0 {
			t.giveValue(change, changes[i])
		}
	})
}

func (t *tutor) explainSolution() {
	t.forEachNonZero(t.scope.Residuals(), func(i int, shown *ast.Expr) {
		name := ast.Name(t.env.Model.Compartments[i].Name)
		if shown == nil {
			t.say(Wrong, "the equation for %s does not hold", name)
		} else {
			t.say(Wrong, "in the equation for %s, the left side less the right is %s", name, shown)
		}
	})
}

// explainConserved gives the rate of a quantity, and a small change after which it is conserved.
func (t *tutor) explainConserved(quantity *ast.Expr) {
	if x, ok := t.algebra.Read(t.scope.Drift(quantity)); ok {
		text := "its rate is %s, not 0"
		if t.env.Model.Discrete {
			text = "it changes by %s in a step, not by 0"
		}
		t.say(Wrong, text, t.show(x))
	}
	// A constant is conserved too, but is not what was meant.
	isConserved := func(e *ast.Expr) bool {
		x, _ := t.read(e)
		return t.algebra.Field.Varies(x) && t.equals(t.scope.Drift(e), poly.Frac{})
	}
	if mended := t.repair(quantity, isConserved); mended != nil && len(quantity.Args()) > 0 {
		t.lesson.Correct = meaning.Word("conserved", mended.whole)
		t.lesson.Add(Say(Right, "%s", t.lesson.Correct), mended.remark)
	}
}
