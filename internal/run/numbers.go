package run

// This file reads the numbers, ranges and names in flags. Every number goes through the model's own
// parser, so it may be an expression such as 1/7 or 10*tau. A flag that was not given has the text "".

import (
	"fmt"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
)

// nonNegative reads a number that is not negative. A flag that was not given is 0.
func (m *model) nonNegative(flag, text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	number, err := m.program.Constant(flag, text)
	if err != nil {
		return 0, err
	}
	if number.Float < 0 {
		return 0, fmt.Errorf("%s is %g, but must not be negative", flag, number.Float)
	}
	return number.Float, nil
}

// positive reads a number above zero. A flag that was not given is 0.
func (m *model) positive(flag, text string) (float64, error) {
	x, err := m.nonNegative(flag, text)
	if err == nil && x == 0 && text != "" {
		return 0, fmt.Errorf("%s is 0, but must be positive", flag)
	}
	return x, err
}

// whole reads a whole number from least to most. A flag that was not given is 0.
func (m *model) whole(flag, text string, least, most int64) (int64, error) {
	if text == "" {
		return 0, nil
	}
	number, err := m.program.Constant(flag, text)
	if err != nil {
		return 0, err
	}
	isWhole := number.Rat.IsInt() && number.Rat.Num().IsInt64()
	n := number.Rat.Num().Int64()
	if !isWhole || n < least || n > most {
		return 0, fmt.Errorf("%s must be a whole number from %d to %d, not %s", flag, least, most, text)
	}
	return n, nil
}

// defaultBudgetSeconds is about how long the operations of [analyze.DefaultBudget] take.
const defaultBudgetSeconds = 5

// budget reads --budget. The user gives seconds, but work is counted in operations, so that an answer
// does not depend on the speed of the machine.
func (m *model) budget(text string) (budget.Work, error) {
	seconds, err := m.positive("--budget", text)
	if err != nil || seconds == 0 {
		return analyze.DefaultBudget, err
	}
	operations := seconds / defaultBudgetSeconds * float64(analyze.DefaultBudget)
	return budget.Work(min(operations, float64(budget.Unlimited))), nil
}

// rangeEnds reads ends, which is the LO:HI in a flag whose whole value is text.
func (m *model) rangeEnds(flag, text, ends string) (lo, hi dsl.Number, err error) {
	fields := splitOutsideBrackets(ends, ':')
	if len(fields) != 2 {
		return lo, hi, fmt.Errorf("%s %s: write a range as NAME=LO:HI", flag, text)
	}
	if lo, err = m.program.Constant(flag, fields[0]); err != nil {
		return lo, hi, err
	}
	hi, err = m.program.Constant(flag, fields[1])
	return lo, hi, err
}

// variedName reads the NAME of --vary, which is one parameter or initial value.
func (m *model) variedName(name string) (*ast.Expr, error) {
	columns, err := m.program.Adjustables("--vary", name)
	if err != nil {
		return nil, err
	}
	if len(columns) != 1 {
		return nil, fmt.Errorf("--vary takes one name at a time, but %s stands for %d", name, len(columns))
	}
	return columns[0].Expr, nil
}

// splitOutsideBrackets splits a list of expressions, which may hold the separator themselves, as max(a, b) does.
func splitOutsideBrackets(text string, separator byte) []string {
	var parts []string
	depth, start := 0, 0
	for i, c := range []byte(text) {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == separator && depth == 0:
			parts = append(parts, text[start:i])
			start = i + 1
		}
	}
	return append(parts, text[start:])
}
