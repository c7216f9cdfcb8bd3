package run

// This file reads the flags that say at which values a sweep runs the model: --vary, --samples and --seed.

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/sweep"
)

const (
	// maxSamples is below the most rows that a design may have.
	maxSamples = 1_000_000_000_000
	// maxSweepSeed is a round number up to which floating point holds every whole number.
	maxSweepSeed = 1_000_000_000_000_000
)

// design returns the values at which to run, and a copy of the model whose ranges allow them all.
func (r SweepRequest) design(m *model) (*sweep.Design, *ast.Model, error) {
	samples, badSamples := m.whole("--samples", r.Samples, 1, maxSamples)
	seed, badSeed := m.whole("--seed", r.Seed, 0, maxSweepSeed)
	if err := errors.Join(badSamples, badSeed); err != nil {
		return nil, nil, err
	}
	if r.Seed != "" && samples == 0 {
		return nil, nil, errors.New("a grid is not random, so --seed needs --samples")
	}
	widened := *m.program.Model
	widened.Parameters = slices.Clone(widened.Parameters)
	widened.Compartments = slices.Clone(widened.Compartments)
	var axes []sweep.Axis
	for _, text := range r.Vary {
		axis, varied, err := m.readSweepAxis(text)
		if err != nil {
			return nil, nil, err
		}
		lo, hi := axis.Ends()
		if err := m.program.Allow(&widened, varied, lo, hi); err != nil {
			return nil, nil, err
		}
		axes = append(axes, axis)
	}
	design, err := sweep.NewDesign(axes, samples, uint64(seed))
	return design, &widened, err
}

// readSweepAxis reads NAME=LO:HI[:COUNT][:log] or NAME=A,B,…, and returns the name as an expression too.
func (m *model) readSweepAxis(text string) (axis sweep.Axis, varied *ast.Expr, err error) {
	name, values, hasValues := strings.Cut(text, "=")
	fields := splitOutsideBrackets(values, ':')
	// In a=1:log, the word is the upper end, and may be a parameter of that name.
	isLog := len(fields) > 2 && strings.TrimSpace(fields[len(fields)-1]) == "log"
	if isLog {
		fields = fields[:len(fields)-1]
	}
	hasName := strings.TrimSpace(name) != ""
	fieldsFit := len(fields) <= 3 && !slices.Contains(fields, "")
	if !hasName || !hasValues || !fieldsFit {
		return axis, nil, fmt.Errorf(
			"--vary %q: write NAME=LO:HI:COUNT, as in beta=0.1:0.8:50; add :log for equal ratios", text)
	}
	if varied, err = m.variedName(name); err != nil {
		return axis, nil, err
	}
	if len(fields) == 1 {
		axis, err = m.readList(values)
	} else {
		axis, err = m.readSteps(fields)
	}
	axis.Name, axis.Log = varied.String(), isLog
	return axis, varied, err
}

// readList reads the values A,B,… of an axis.
func (m *model) readList(values string) (axis sweep.Axis, err error) {
	for _, item := range splitOutsideBrackets(values, ',') {
		x, err := m.program.Constant("--vary", item)
		if err != nil {
			return axis, err
		}
		axis.List = append(axis.List, x.Rat)
	}
	return axis, nil
}

// readSteps reads the fields LO, HI and perhaps COUNT of an axis.
func (m *model) readSteps(fields []string) (sweep.Axis, error) {
	from, badFrom := m.program.Constant("--vary", fields[0])
	to, badTo := m.program.Constant("--vary", fields[1])
	if err := errors.Join(badFrom, badTo); err != nil {
		return sweep.Axis{}, err
	}
	axis := sweep.Axis{From: from.Rat, To: to.Rat}
	if len(fields) == 2 {
		return axis, nil
	}
	count, err := m.whole("the count in --vary", fields[2], 1, math.MaxInt32)
	axis.Count = int(count)
	return axis, err
}
