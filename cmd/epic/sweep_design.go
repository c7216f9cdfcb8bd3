package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/dsl"
)

// design reads --vary, --samples and --seed. The model that it returns allows all the values.
func (f *sweepFlags) design(p *dsl.Program) (*sweep.Design, *ast.Model, error) {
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
		lo, hi := axis.Ends()
		if err := p.Allow(&model, varied, lo, hi); err != nil {
			return nil, nil, err
		}
		axes = append(axes, axis)
	}
	design, err := sweep.NewDesign(axes, samples, uint64(seed))
	return design, &model, err
}

// readAxis reads NAME=LO:HI[:COUNT][:log] or NAME=A,B,…, and returns the name as an expression too.
func readAxis(p *dsl.Program, text string) (axis sweep.Axis, varied *ast.Expr, err error) {
	usage := fmt.Errorf("--vary %q: write NAME=LO:HI:COUNT, as in beta=0.1:0.8:50; add :log for equal ratios", text)
	name, values, found := strings.Cut(text, "=")
	fields := splitOutside(values, ':')
	if axis.Log = strings.TrimSpace(fields[len(fields)-1]) == "log" && len(fields) > 2; axis.Log {
		fields = fields[:len(fields)-1]
	}
	if !found || len(fields) > 3 || slices.Contains(fields, "") || strings.TrimSpace(name) == "" {
		return axis, nil, usage
	}
	if varied, err = variedName(p, name); err != nil {
		return axis, nil, err
	}
	axis.Name = varied.String()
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
