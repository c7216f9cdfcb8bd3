package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/syntax"
)

// design reads --vary, --samples and --seed. The model that it returns allows all the values.
func (f *sweepFlags) design(p *syntax.Program) (*sweep.Design, *ast.Model, error) {
	samples, badSamples := wholeFlag(p, "--samples", f.samples, 1, 1e12)
	seed, badSeed := wholeFlag(p, "--seed", f.seed, 0, 1e15)
	if err := errors.Join(badSamples, badSeed); err != nil {
		return nil, nil, err
	}
	if f.seed != "" && samples == 0 {
		return nil, nil, errors.New("a grid is not random, so --seed needs --samples")
	}
	model := *p.Model
	model.Parameters, model.Compartments = slices.Clone(model.Parameters), slices.Clone(model.Compartments)
	var axes []sweep.Axis
	for _, text := range f.vary {
		axis, varied, err := readAxis(p, text)
		if err != nil {
			return nil, nil, err
		}
		if err := allowAxis(p, &model, axis, varied); err != nil {
			return nil, nil, err
		}
		axes = append(axes, axis)
	}
	design, err := sweep.NewDesign(axes, samples, uint64(seed))
	return design, &model, err
}

// readAxis reads NAME=LO:HI[:COUNT][:log] or NAME=A,B,…, and returns the name as an expression too.
func readAxis(p *syntax.Program, text string) (axis sweep.Axis, varied *ast.Expr, err error) {
	usage := fmt.Errorf("--vary %q: write NAME=LO:HI:COUNT, as in beta=0.1:0.8:50; add :log for equal ratios", text)
	name, values, found := strings.Cut(text, "=")
	fields := splitOutside(values, ':')
	if axis.Log = strings.TrimSpace(fields[len(fields)-1]) == "log" && len(fields) > 2; axis.Log {
		fields = fields[:len(fields)-1]
	}
	if !found || len(fields) > 3 || slices.Contains(fields, "") || strings.TrimSpace(name) == "" {
		return axis, nil, usage
	}
	names, err := p.Adjustables("--vary", name)
	if err != nil {
		return axis, nil, err
	}
	if len(names) != 1 {
		return axis, nil, fmt.Errorf("--vary takes one name at a time, but %s stands for %d", name, len(names))
	}
	varied, axis.Name = names[0].Expr, names[0].Expr.String()
	if len(fields) == 1 {
		for _, item := range splitOutside(values, ',') {
			x, err := p.Constant("--vary", item)
			if err != nil {
				return axis, nil, err
			}
			axis.List = append(axis.List, x.Rat)
		}
		return axis, varied, nil
	}
	from, badFrom := p.Constant("--vary", fields[0])
	to, badTo := p.Constant("--vary", fields[1])
	if axis.From, axis.To, err = from.Rat, to.Rat, errors.Join(badFrom, badTo); len(fields) == 3 && err == nil {
		var count int64
		count, err = wholeFlag(p, "the count in --vary", fields[2], 1, math.MaxInt32)
		axis.Count = int(count)
	}
	return axis, varied, err
}

// allowAxis treats the ends of an axis as --set treats a value: zero or less
// widens the range that a name has by default, but a stated range must hold.
func allowAxis(p *syntax.Program, m *ast.Model, axis sweep.Axis, varied *ast.Expr) error {
	var allowed *ast.Range
	lo, hi := axis.Ends()
	if varied.Op() == ast.OpInitial {
		c := &m.Compartments[slices.IndexFunc(m.Compartments, func(c ast.Compartment) bool { return c.Name == varied.Name() })]
		if allowed = &c.Range; c.Initial == nil {
			c.Initial = ast.Number(lo)
		}
	} else {
		allowed = &m.Parameters[slices.IndexFunc(m.Parameters, func(q ast.Parameter) bool { return q.Name == varied.Name() })].Range
	}
	stated := *allowed
	if !allowed.Contains(lo) && allowed.Lo != nil && allowed.Lo.Sign() == 0 && lo.Sign() <= 0 {
		if _, err := p.Revise(axis.Name + " = " + lo.RatString()); err == nil {
			if allowed.LoOpen = false; lo.Sign() < 0 {
				allowed.Lo = nil
			}
		}
	}
	for _, end := range []*big.Rat{lo, hi} {
		if x, _ := end.Float64(); !allowed.Contains(end) {
			return p.Errorf(varied.Pos(), "%s = %g is outside its range: the model assumes %s", axis.Name, x, stated.Condition(ast.Name(varied.Name()))).
				WithFix("change the values, or the assumption")
		}
	}
	return nil
}
