package dsl

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
)

// Format returns m in the model language, a paragraph for each kind of statement. Reading that text gives the
// same model, with its compartments in the same order.
func Format(m *ast.Model) string {
	f := newFormatter(m)
	writers := []func(){f.rates, f.definitions, f.events, f.values, f.initialValues, f.assumptions, f.infection}
	var paragraphs []string
	for _, write := range writers {
		write()
		if f.out.Len() > 0 {
			paragraphs = append(paragraphs, f.out.String())
			f.out.Reset()
		}
	}
	return strings.Join(paragraphs, "\n")
}

// A formatter has a method for each paragraph, which appends it to out.
type formatter struct {
	out       strings.Builder
	model     *ast.Model
	piIsTaken bool // the model has a name pi, so the circle's constant must be spelled otherwise
}

func newFormatter(m *ast.Model) *formatter {
	isValue := slices.ContainsFunc(m.Parameters, func(p ast.Parameter) bool { return p.Name == "pi" && p.Value != nil })
	isDefinition := slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == "pi" })
	return &formatter{model: m, piIsTaken: isValue || isDefinition || m.CompartmentIndex("pi") >= 0}
}

func (f *formatter) line(format string, args ...any) { fmt.Fprintf(&f.out, format+"\n", args...) }

func (f *formatter) text(e *ast.Expr) string { return grammar.Spell(e, f.piIsTaken) }

// rates writes flows where the model has them. If they do not give its rates, as in a model that a program
// has changed, it writes an equation for each compartment.
func (f *formatter) rates() {
	if f.ratesWithFlows() {
		return
	}
	f.out.Reset()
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
	flows := f.model.Flows           // those that are not written yet
	met := map[string]bool{"": true} // the empty side of a flow is no compartment
	var order []string               // the compartments as a reader of the text meets them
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
		isInPlace := i < len(order) && order[i] == c.Name
		hasItsRate := balances[c.Name] == nil || balances[c.Name].String() == c.Rate.String()
		if !isInPlace || !hasItsRate {
			return false
		}
	}
	for len(flows) > 0 {
		writeFlow()
	}
	return len(order) == len(f.model.Compartments)
}

// flowBalances returns each compartment's inflows less its outflows, in the order of the flows.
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

// assumptions writes the ranges that differ from the default, and the other assumed conditions.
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
		f.bounds(p.Name, p.Range, hasUsualLowerBound(p.Range, sign))
	}
	for _, condition := range f.model.Assumptions {
		f.line("assume %s", f.text(condition))
	}
}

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

// hasUsualLowerBound reports whether r starts where a parameter's range does by default, given the sign of its
// value: above zero for a positive one, at zero for zero, and nowhere for a negative one.
func hasUsualLowerBound(r ast.Range, sign int) bool {
	if sign < 0 {
		return r.Lo == nil
	}
	return startsAtZero(r) && r.LoOpen == (sign > 0)
}

func startsAtZero(r ast.Range) bool { return r.Lo != nil && r.Lo.Sign() == 0 }
