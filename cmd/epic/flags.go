package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
)

// numberFlag reads a number that is not negative. A flag that was not given is 0.
func numberFlag(p *dsl.Program, flag, text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	number, err := p.Constant(flag, text)
	if err == nil && number.Float < 0 {
		err = fmt.Errorf("%s is %g, but must not be negative", flag, number.Float)
	}
	return number.Float, err
}

// positiveFlag is numberFlag for a number that cannot be 0 if it is given.
func positiveFlag(p *dsl.Program, flag, text string) (float64, error) {
	x, err := numberFlag(p, flag, text)
	if err == nil && x == 0 && text != "" {
		err = fmt.Errorf("%s is 0, but must be positive", flag)
	}
	return x, err
}

// wholeFlag reads a whole number between two bounds. A flag that was not given is 0.
func wholeFlag(p *dsl.Program, flag, text string, least, most int64) (int64, error) {
	if text == "" {
		return 0, nil
	}
	x, err := p.Constant(flag, text)
	if err == nil && (!x.Rat.IsInt() || x.Float < float64(least) || x.Float > float64(most)) {
		err = fmt.Errorf("%s must be a whole number from %d to %d, not %s", flag, least, most, text)
	}
	return int64(x.Float), err
}

func registerBudget(cmd *cobra.Command, seconds *string) {
	cmd.Flags().StringVar(seconds, "budget", "", "end the exact work after about this many `SECONDS`, counted in operations (default 5)")
}

// budget reads the value of --budget.
func (a *app) budget(seconds string) (budget.Work, error) {
	given, err := positiveFlag(a.program, "--budget", seconds)
	if given == 0 {
		return analyze.DefaultBudget, err
	}
	return budget.Work(min(given/5*float64(analyze.DefaultBudget), float64(budget.Unlimited))), nil
}

// rangeEnds reads the LO:HI of a flag whose whole value is text.
func rangeEnds(p *dsl.Program, flag, text, ends string) (lo, hi dsl.Number, err error) {
	limits := splitOutside(ends, ':')
	if len(limits) != 2 {
		return lo, hi, fmt.Errorf("%s %s: write a range as NAME=LO:HI", flag, text)
	}
	if lo, err = p.Constant(flag, limits[0]); err == nil {
		hi, err = p.Constant(flag, limits[1])
	}
	return lo, hi, err
}

// variedName reads the NAME of --vary: one parameter or initial value.
func variedName(p *dsl.Program, name string) (*ast.Expr, error) {
	columns, err := p.Adjustables("--vary", name)
	if err != nil {
		return nil, err
	}
	if len(columns) != 1 {
		return nil, fmt.Errorf("--vary takes one name at a time, but %s stands for %d", name, len(columns))
	}
	return columns[0].Expr, nil
}

// splitOutside splits at the separators that stand in no bracket.
func splitOutside(text string, separator rune) []string {
	var parts []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == separator && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}
