package resolve

import (
	"math/big"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// assume gives every name its range, and checks the values against what is assumed.
func (r *Resolver) assume() {
	r.each(r.assumption, grammar.Assume)
	for _, s := range r.all {
		if !s.isDefinition() && !s.real && s.bounds.Lo == nil && (s.bounds.Hi == nil || s.bounds.Hi.Sign() > 0) {
			r.defaultLowerBound(s)
		}
	}
}

// given returns the formula of a parameter's value or of a compartment's initial value, if there is one.
func (s *symbol) given() *formula {
	if s.kind == compartment {
		return s.initial
	}
	return s.formula
}

func (r *Resolver) defaultLowerBound(s *symbol) {
	sign := 1
	if v, err := r.valueOf(s.given()); err == nil {
		sign = v.Sign()
	}
	if sign >= 0 {
		s.bounds.Lo, s.bounds.LoOpen = new(big.Rat), sign > 0 && s.kind != compartment
	} else if s.kind == compartment {
		r.warn(source.Errorf(s.initial.pos, "%s starts below zero, so it is taken to have either sign", s.name).
			WithFix("if that is meant, write: assume %s real", s.name))
	}
}

func (r *Resolver) assumption(s *grammar.Statement, in scope) {
	in.mode = inAssumption
	for _, item := range s.Items {
		switch {
		case s.Real && (item.Form == grammar.Name || item == s.Items[len(s.Items)-1]):
			for _, name := range r.members(item, in) {
				if r.symbols[name] == nil {
					r.undeclared(name, item, in)
				}
				if r.symbols[name] != nil {
					s := r.symbol(name, item.Pos)
					s.real, s.assumed = true, true
				}
			}
		case item.Form == grammar.Name:
			r.report(source.Errorf(item.Pos, "this does not say what is assumed of %s", item.Text).
				WithFix("give each name its own range, as in assume 0 < %[1]s < 1, or write assume %[1]s real", item.Text))
		default:
			if t := r.condition(item, in); t.ok() {
				r.assumeAll(t.expr)
			}
		}
	}
}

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
		r.report(source.Errorf(condition.Pos(), "the values break the assumption %s", condition).WithFix("change a value, or the assumption"))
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
	if op != ast.OpLt && op != ast.OpLe && op != ast.OpGt && op != ast.OpGe {
		return false
	}
	name, limit, isUpper := condition.Arg(0), condition.Arg(1), op == ast.OpLt || op == ast.OpLe
	if name.Op() != ast.OpName {
		name, limit, isUpper = limit, name, !isUpper
	}
	if name.Op() != ast.OpName || r.symbols[name.Name()].isDefinition() || ast.Has(limit, ast.OpName) || ast.Has(limit, ast.OpInitial) {
		return false
	}
	v, err := r.evaluator.Eval(limit)
	if err != nil || v.Exact == nil {
		return false
	}
	s, open := r.symbols[name.Name()], op == ast.OpLt || op == ast.OpGt
	b := &s.bounds
	if isUpper && (b.Hi == nil || v.Exact.Cmp(b.Hi) < 0 || open && v.Exact.Cmp(b.Hi) == 0) {
		b.Hi, b.HiOpen = v.Exact, open
	}
	if !isUpper && (b.Lo == nil || v.Exact.Cmp(b.Lo) > 0 || open && v.Exact.Cmp(b.Lo) == 0) {
		b.Lo, b.LoOpen = v.Exact, open
	}
	if b.Lo != nil && b.Hi != nil && b.Lo.Cmp(b.Hi) >= 0 && !b.Contains(b.Lo) {
		r.report(source.Errorf(condition.Pos(), "no value of %s meets all that is assumed of it: %s", s.name, b.Condition(name)))
	} else {
		r.checkValue(s, condition)
	}
	return true
}

// checkValue reports a value or an initial value that breaks a bound on its name.
func (r *Resolver) checkValue(s *symbol, bound *ast.Expr) {
	f := s.given()
	if f == nil || !f.result.ok() {
		return
	}
	test := bound
	if s.kind == compartment {
		test = ast.Substitute(bound, map[string]*ast.Expr{s.name: ast.Named(ast.OpInitial, s.name)})
	}
	if v, err := r.evaluator.Eval(test); !r.reported[f.body.Pos] && err == nil && v.Sign() == 0 {
		r.report(source.Errorf(f.body.Pos, "%s = %s is outside its range: %s assumes %s", f.label, f.result.expr, where(bound.Pos(), f.body.Pos), bound).
			WithFix("change the value, or the assumption"))
	}
}
