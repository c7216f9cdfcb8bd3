package dsl

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
)

// Format returns m in the model language, a paragraph for each kind of statement.
func Format(m *ast.Model) string {
	f := newFormatter(m)
	var paragraphs []string
	for _, write := range []func(){f.rates, f.definitions, f.events, f.values, f.initialValues, f.assumptions, f.infection} {
		if write(); f.Len() > 0 {
			paragraphs = append(paragraphs, f.String())
			f.Reset()
		}
	}
	return strings.Join(paragraphs, "\n")
}

type formatter struct {
	strings.Builder
	model     *ast.Model
	piIsTaken bool
}

func newFormatter(m *ast.Model) *formatter {
	f := &formatter{model: m}
	f.piIsTaken = slices.ContainsFunc(m.Parameters, func(p ast.Parameter) bool { return p.Name == "pi" && p.Value != nil }) ||
		slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == "pi" }) ||
		m.CompartmentIndex("pi") >= 0
	return f
}

func (f *formatter) line(format string, args ...any) { fmt.Fprintf(f, format+"\n", args...) }

func (f *formatter) text(e *ast.Expr) string { return grammar.Spell(e, f.piIsTaken) }

func (f *formatter) rates() {
	if f.ratesWithFlows() {
		return
	}
	f.Reset()
	for _, c := range f.model.Compartments {
		f.equation(c)
	}
}

func (f *formatter) equation(c ast.Compartment) {
	if f.model.Discrete {
		f.line("%s(t+1) = %s", c.Name, f.text(c.Rate))
	} else {
		f.line("d%s/dt = %s", c.Name, f.text(c.Rate))
	}
}

// ratesWithFlows writes the flows, with the equations of the other compartments
// in between. It reports whether that gives the same rates in the same order.
func (f *formatter) ratesWithFlows() bool {
	balances := flowBalances(f.model.Flows)
	flows, met := f.model.Flows, map[string]bool{"": true}
	var order []string
	writeFlow := func() {
		flow := flows[0]
		flows = flows[1:]
		f.line("%s : %s", strings.TrimSpace(flow.From+" -> "+flow.To), f.text(flow.Rate))
		for _, name := range []string{flow.From, flow.To} {
			if !met[name] {
				met[name], order = true, append(order, name)
			}
		}
	}
	for i, c := range f.model.Compartments {
		if balances[c.Name] == nil {
			f.equation(c)
			order = append(order, c.Name)
		}
		for len(order) <= i && len(flows) > 0 {
			writeFlow()
		}
		if len(order) <= i || order[i] != c.Name || balances[c.Name] != nil && balances[c.Name].String() != c.Rate.String() {
			return false
		}
	}
	for len(flows) > 0 {
		writeFlow()
	}
	return len(order) == len(f.model.Compartments)
}

func flowBalances(flows []ast.Flow) map[string]*ast.Expr {
	balances := map[string]*ast.Expr{}
	for _, flow := range flows {
		if sum := balances[flow.From]; sum == nil {
			balances[flow.From] = ast.New(ast.OpNeg, flow.Rate)
		} else {
			balances[flow.From] = ast.New(ast.OpSub, sum, flow.Rate)
		}
		if sum := balances[flow.To]; sum == nil {
			balances[flow.To] = flow.Rate
		} else {
			balances[flow.To] = ast.New(ast.OpAdd, sum, flow.Rate)
		}
	}
	return balances
}

func (f *formatter) definitions() {
	for _, d := range f.model.Definitions {
		f.line("%s = %s", d.Name, f.text(d.Expr))
	}
}

func (f *formatter) events() {
	for _, e := range f.model.Events {
		var changes []string
		for _, c := range e.Changes {
			changes = append(changes, c.Name+" = "+f.text(c.Value))
		}
		if e.When != nil {
			f.line("when %s: %s", f.text(e.When), strings.Join(changes, ", "))
		} else {
			f.line("every %s: %s", f.text(e.Every), strings.Join(changes, ", "))
		}
	}
}

func (f *formatter) values() {
	for _, p := range f.model.Parameters {
		if p.Value != nil {
			f.line("%s = %s", p.Name, f.text(p.Value))
		}
	}
}

func (f *formatter) initialValues() {
	for _, c := range f.model.Compartments {
		if c.Initial != nil {
			f.line("%s(0) = %s", c.Name, f.text(c.Initial))
		}
	}
}

func (f *formatter) assumptions() {
	for _, c := range f.model.Compartments {
		f.bounds(c.Name, c.Range, startsAtZero(c.Range) && !c.Range.LoOpen)
	}
	var evaluator constant.Evaluator
	for _, p := range f.model.Parameters {
		sign := 1
		if p.Value != nil {
			if v, err := evaluator.Eval(p.Value); err == nil {
				sign = v.Sign()
			}
		}
		f.bounds(p.Name, p.Range, sign < 0 && p.Range.Lo == nil || sign >= 0 && startsAtZero(p.Range) && p.Range.LoOpen == (sign > 0))
	}
	for _, condition := range f.model.Assumptions {
		f.line("assume %s", f.text(condition))
	}
}

func startsAtZero(r ast.Range) bool { return r.Lo != nil && r.Lo.Sign() == 0 }

// bounds writes a range, unless it is the one that the name would have anyway.
func (f *formatter) bounds(name string, r ast.Range, usualLowerBound bool) {
	if usualLowerBound && r.Hi == nil {
		return
	}
	if r.Lo == nil {
		f.line("assume %s real", name)
	}
	below := map[bool]string{true: "<", false: "<="}
	switch {
	case r.Lo != nil && r.Hi != nil:
		f.line("assume %s %s %s %s %s", r.Lo.RatString(), below[r.LoOpen], name, below[r.HiOpen], r.Hi.RatString())
	case r.Lo != nil || r.Hi != nil:
		f.line("assume %s", r.Condition(ast.Name(name)))
	}
}

func (f *formatter) infection() {
	if len(f.model.Infected) > 0 {
		f.line("infected %s", strings.Join(f.model.Infected, ", "))
	}
	for _, term := range f.model.Infections {
		f.line("infection %s", f.text(term))
	}
}
