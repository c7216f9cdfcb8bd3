package dsl

import (
	"math/big"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/resolve"
	"epic/internal/dsl/source"
)

// This file reads the values of flags, which are expressions in the model's own names. The flag's name takes the
// place of a file's in a diagnostic.

type (
	// A Column is an expression about a model, with its Heading as typed.
	Column = resolve.Column
	// A Number is the value of a constant expression, as a Rat and as a Float.
	Number = resolve.Number
)

// Columns reads the values of a flag such as "--show", each a list of
// expressions with commas between. Beside what a model may hold, dR/dt is an
// OpRate, and R0, peak(e) and peak_time(e) are OpWords; a command that has no
// use for these refuses them. An indexed name alone stands for all its members.
func (p *Program) Columns(flag string, texts ...string) ([]Column, error) {
	return p.columns(flag, texts, p.resolver.Columns)
}

// Observations is [Program.Columns] for "--observe", whose OpWords are count(e) and increase(e).
func (p *Program) Observations(flag string, texts ...string) ([]Column, error) {
	return p.columns(flag, texts, p.resolver.Observations)
}

// Adjustables reads the names in a flag such as "--estimate" or "--vary". Each
// is the OpName of a parameter, or an OpInitial. It refuses a parameter that
// stands in an index or the bound of a loop, whose value is built into the model.
func (p *Program) Adjustables(flag string, texts ...string) ([]Column, error) {
	return p.columns(flag, texts, p.resolver.Adjustables)
}

// columns parses each text as a list, and resolves all their items with lower.
func (p *Program) columns(
	flag string, texts []string, lower func([]grammar.Item) ([]Column, source.Diagnostics),
) ([]Column, error) {
	var items []grammar.Item
	var problems source.Diagnostics
	for _, text := range texts {
		list, problem := grammar.ParseList(flag, text, p.texts.Add(flag, text))
		items = append(items, list...)
		if problem != nil {
			problems = append(problems, *problem)
		}
	}
	columns, unresolved := lower(items)
	problems = append(problems, unresolved...)
	if len(problems) > 0 {
		return nil, p.quote(problems)
	}
	return columns, nil
}

// Constant reads a number in a flag, such as "1/7" or "10*tau". It is finite, and may use parameters that have values.
func (p *Program) Constant(flag, text string) (Number, error) {
	n, problem := grammar.ParseExpr(flag, text, p.texts.Add(flag, text))
	if problem != nil {
		return Number{}, p.quote(source.Diagnostics{*problem})
	}
	value, problems := p.resolver.Constant(n)
	if len(problems) > 0 {
		return Number{}, p.quote(problems)
	}
	return value, nil
}

// ParseExpr reads an expression or a condition that belongs to no model. The name stands in its positions.
func ParseExpr(name, text string) (*ast.Expr, error) {
	p := Program{texts: source.Texts{}}
	n, problem := grammar.ParseExpr(name, text, p.texts.Add(name, text))
	if problem != nil {
		return nil, p.quote(source.Diagnostics{*problem})
	}
	e, problems := resolve.Expression(n)
	if len(problems) > 0 {
		return nil, p.quote(problems)
	}
	return e, nil
}

// Allow lets a parameter or initial value of m, a copy of the model, run from lo to hi. It treats these as
// --set treats a value: zero or less widens the range that a name has by default, but a stated range must hold.
func (p *Program) Allow(m *ast.Model, varied *ast.Expr, lo, hi *big.Rat) error {
	var allowed *ast.Range
	if varied.Op() == ast.OpInitial {
		c := &m.Compartments[m.CompartmentIndex(varied.Name())]
		allowed = &c.Range
		if c.Initial == nil {
			c.Initial = ast.Number(lo)
		}
	} else {
		allowed = &m.Parameters[m.ParameterIndex(varied.Name())].Range
	}
	stated := *allowed
	needsWidening := startsAtZero(stated) && lo.Sign() <= 0 && !stated.Contains(lo)
	if needsWidening && p.canSet(varied, lo) {
		allowed.LoOpen = false
		if lo.Sign() < 0 {
			allowed.Lo = nil
		}
	}
	for _, end := range []*big.Rat{lo, hi} {
		if !allowed.Contains(end) {
			x, _ := end.Float64()
			assumed := stated.Condition(ast.Name(varied.Name()))
			return p.Errorf(varied.Pos(), "%s = %g is outside its range: the model assumes %s",
				varied.String(), x, assumed).
				WithFix("change the values, or the assumption")
		}
	}
	return nil
}

// canSet reports whether --set would take the value. A model does not record whether a bound was stated or is the
// default, so the files are read again with that setting.
func (p *Program) canSet(varied *ast.Expr, value *big.Rat) bool {
	_, err := p.Revise(varied.String() + " = " + value.RatString())
	return err == nil
}
