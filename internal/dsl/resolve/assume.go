package resolve

import (
	"math/big"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file gives each name its range. A comparison of one name with a fraction narrows that name's range, and any
// other condition is kept as an assumption of the model. A name without a lower bound then gets the default one.

// assume gives every name its range, and checks the values against what is assumed.
func (r *Resolver) assume() {
	r.eachStatement(r.assumption, grammar.Assume)
	for _, s := range r.all {
		hasLowerBound := s.real || s.bounds.Lo != nil
		mayBePositive := s.bounds.Hi == nil || s.bounds.Hi.Sign() > 0
		if !s.isDefinition() && !hasLowerBound && mayBePositive {
			r.defaultLowerBound(s)
		}
	}
}

// defaultLowerBound makes a parameter positive and a compartment not negative, as far as its value allows.
func (r *Resolver) defaultLowerBound(s *symbol) {
	sign := 1
	if v, err := r.valueOf(s.valueFormula()); err == nil {
		sign = v.Sign()
	}
	if sign >= 0 {
		s.bounds.Lo, s.bounds.LoOpen = new(big.Rat), sign > 0 && s.kind != compartment
	} else if s.kind == compartment {
		r.warn(source.Errorf(s.initial.pos, "%s starts below zero, so it is taken to have either sign", s.name).
			WithFix("if that is meant, write: assume %s real", s.name))
	}
}

// assumption applies one "assume" statement.
func (r *Resolver) assumption(s *grammar.Statement, in scope) {
	in.mode = inAssumption
	for _, item := range s.Items {
		isLast := item == s.Items[len(s.Items)-1] // the one that "real" follows
		switch {
		case s.Real && (item.Form == grammar.Name || isLast):
			for _, name := range r.members(item, in) {
				if r.symbols[name] == nil {
					r.undeclared(name, item, in) // makes it a constant for the claims, or reports why it cannot be one
				}
				if r.symbols[name] != nil {
					named := r.symbol(name, item.Pos)
					named.real, named.assumed = true, true
				}
			}
		case item.Form == grammar.Name:
			r.report(source.Errorf(item.Pos, "this does not say what is assumed of %s", item.Text).
				WithFix("give each name its own range, as in assume 0 < %[1]s < 1, or write assume %[1]s real",
					item.Text))
		default:
			if t := r.condition(item, in); t.ok() {
				r.assumeAll(t.expr)
			}
		}
	}
}

// assumeAll applies each part of a conjunction. One that names a constant of the claims is kept for them alone.
func (r *Resolver) assumeAll(condition *ast.Expr) {
	if condition.Op() == ast.OpAnd {
		r.assumeAll(condition.Arg(0))
		r.assumeAll(condition.Arg(1))
		return
	}
	if r.narrow(condition) {
		return
	}
	if v, err := r.evaluator.Eval(condition); err == nil && v.Sign() == 0 {
		r.report(source.Errorf(condition.Pos(), "the values break the assumption %s", condition).
			WithFix("change a value, or the assumption"))
	}
	for _, name := range ast.Names(condition) {
		if r.symbols[name].kind == claimOnly {
			r.claimAssumptions = append(r.claimAssumptions, condition)
			return
		}
	}
	r.model.Assumptions = append(r.model.Assumptions, condition)
}

// narrow applies a comparison of a name with a fraction to that name's range, and reports whether it was one.
func (r *Resolver) narrow(condition *ast.Expr) bool {
	op := condition.Op()
	isUpper, isLower := op == ast.OpLt || op == ast.OpLe, op == ast.OpGt || op == ast.OpGe
	if !isUpper && !isLower {
		return false
	}
	name, limit := condition.Arg(0), condition.Arg(1)
	if name.Op() != ast.OpName {
		name, limit, isUpper = limit, name, !isUpper
	}
	if name.Op() != ast.OpName || ast.Has(limit, ast.OpName) || ast.Has(limit, ast.OpInitial) {
		return false
	}
	s := r.symbols[name.Name()]
	if s.isDefinition() {
		return false
	}
	v, err := r.evaluator.Eval(limit)
	if err != nil || v.Exact == nil {
		return false
	}
	b := &s.bounds
	tighten(b, v.Exact, isUpper, op == ast.OpLt || op == ast.OpGt)
	mayBeEmpty := b.Lo != nil && b.Hi != nil && b.Lo.Cmp(b.Hi) >= 0
	if mayBeEmpty && !b.Contains(b.Lo) {
		r.report(source.Errorf(condition.Pos(), "no value of %s meets all that is assumed of it: %s",
			s.name, b.Condition(name)))
	} else {
		r.checkValue(s, condition)
	}
	return true
}

// tighten moves one end of a range to the limit, unless the range is narrower there already.
func tighten(b *ast.Range, limit *big.Rat, isUpper, isOpen bool) {
	end, endIsOpen, inwards := &b.Lo, &b.LoOpen, 1
	if isUpper {
		end, endIsOpen, inwards = &b.Hi, &b.HiOpen, -1
	}
	if *end == nil || limit.Cmp(*end) == inwards {
		*end, *endIsOpen = limit, isOpen
	} else if isOpen && limit.Cmp(*end) == 0 {
		*endIsOpen = true
	}
}

// checkValue reports a value or an initial value that breaks a bound on its name.
func (r *Resolver) checkValue(s *symbol, bound *ast.Expr) {
	f := s.valueFormula()
	if f == nil || !f.result.ok() {
		return
	}
	test := bound
	if s.kind == compartment {
		test = ast.Substitute(bound, map[string]*ast.Expr{s.name: ast.Named(ast.OpInitial, s.name)})
	}
	if v, err := r.evaluator.Eval(test); !r.reported[f.body.Pos] && err == nil && v.Sign() == 0 {
		d := source.Errorf(f.body.Pos, "%s = %s is outside its range: %s assumes %s",
			f.label, f.result.expr, where(bound.Pos(), f.body.Pos), bound)
		r.report(d.WithFix("change the value, or the assumption"))
	}
}
