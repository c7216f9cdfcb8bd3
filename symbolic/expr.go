package symbolic

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/phrase"
	"epic/internal/symbolic/field"
)

// Simplify returns e in lowest terms and in factors, with each name taken to be any real number.
// The result equals e wherever e is defined. It is e itself if e is a condition, is nowhere
// defined, or needs more than about a second of work.
func Simplify(e *ast.Expr) *ast.Expr { return field.Simplify(e) }

// Substitute replaces each name of values by its expression, all at once, and then does what [Simplify]
// does. The name "t" is time, and a nil expression replaces nothing. To keep the shape of e, use [ast.Substitute].
func Substitute(e *ast.Expr, values map[string]*ast.Expr) *ast.Expr {
	return Simplify(ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch node.Op() {
		case ast.OpName:
			return cmp.Or(values[node.Name()], node)
		case ast.OpTime:
			return cmp.Or(values["t"], node)
		default:
			return node
		}
	}))
}

// Evaluate returns the value of e, which for a condition is 1 or 0. It looks each name up in values,
// where t and an initial value such as "S(0)" may stand too. Failing that it takes the parameter, definition
// or initial value of m, which may be nil. A compartment itself, S, has a value only if one is given.
// It is an error if a name has no value, or if e has none, as 1/0.
func Evaluate(m *ast.Model, e *ast.Expr, values map[string]float64) (float64, error) {
	if m == nil {
		m = &ast.Model{}
	}
	numbers := map[string]*ast.Expr{}
	if m.CompartmentIndex("pi") < 0 {
		numbers["pi"] = ast.New(ast.OpPi) // Outside a model, pi is read as a name.
	}
	for _, p := range m.Parameters {
		numbers[p.Name] = p.Value
	}
	for name, x := range values {
		if !operator.Finite(x) {
			return 0, fmt.Errorf("%s is %v, but must be a finite number", name, x)
		}
		numbers[name] = ast.Number(new(big.Rat).SetFloat64(x))
	}
	constant, missing := withNumbers(writtenOut(m, e, values), numbers)
	if len(missing) > 0 {
		return 0, fmt.Errorf("there is no value for %s", phrase.List(missing))
	}
	f, err := code.NewFunction(&ast.Model{}, constant)
	if err != nil {
		return 0, err
	}
	value := f.At(0, nil)[0]
	if !operator.Finite(value) {
		return 0, fmt.Errorf("%s is %v at these values", code.Quote(e), value)
	}
	return value, nil
}

// writtenOut returns e with the definitions and initial values of m in place, except those that are given.
func writtenOut(m *ast.Model, e *ast.Expr, given map[string]float64) *ast.Expr {
	var kept ast.Model
	for _, d := range m.Definitions {
		if _, isGiven := given[d.Name]; !isGiven {
			kept.Definitions = append(kept.Definitions, d)
		}
	}
	for _, c := range m.Compartments {
		if _, isGiven := given[c.Name+"(0)"]; !isGiven {
			kept.Compartments = append(kept.Compartments, c)
		}
	}
	return kept.Inliner()(e)
}

// withNumbers returns e with a number for each thing that needs a value, and lists those that have none.
func withNumbers(e *ast.Expr, numbers map[string]*ast.Expr) (constant *ast.Expr, missing []string) {
	needValues := []ast.Op{ast.OpName, ast.OpTime, ast.OpInitial, ast.OpDelay, ast.OpRate}
	constant = ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if !slices.Contains(needValues, node.Op()) {
			return node
		}
		name := node.String()
		if number := numbers[name]; number != nil {
			return number
		}
		if !slices.Contains(missing, name) {
			missing = append(missing, name)
		}
		return node
	})
	return constant, missing
}
