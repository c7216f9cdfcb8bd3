package sbml

import (
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// This file translates MathML into expressions. A call of a function is replaced by its body. MathML mixes numbers
// and truths, which the model language keeps apart, so each operand is converted to the sort that its place needs.

// A scope holds the names that hide the model's own: local parameters, or a function's arguments.
type scope struct {
	values map[string]*ast.Expr
	closed bool // in a function, which sees nothing else
}

// A function is a function definition. It is written out at each call.
type function struct {
	parameters []string
	body       *element // nil if it has none
	running    bool     // it is being written out, so a call of it now would never end
}

// declareFunction reads a function definition. Its body is translated only when it is called.
func (r *reader) declareFunction(e *element) {
	f, id := &function{}, r.id(e)
	if r.functions[id] != nil {
		r.fail(e, "the function %s is defined twice", id)
	}
	r.functions[id] = f
	math := e.child("math")
	if math == nil || len(math.children) != 1 {
		return
	}
	lambda := withoutSemantics(math.children[0])
	if lambda.name != "lambda" {
		r.fail(lambda, "a function definition must hold a <lambda>")
		return
	}
	for _, part := range lambda.children {
		switch {
		case part.name == "bvar" && part.child("ci") != nil:
			f.parameters = append(f.parameters, part.child("ci").text)
		case f.body != nil:
			r.fail(part, "the function %s has a second body", id)
		default:
			f.body = part
		}
	}
	for _, note := range e.all("annotation") {
		for _, c := range note.children {
			// By this convention the body only stands in for a random draw or a derivative.
			if c.space == distributionNamespace || c.space == derivativeNamespace {
				f.body = &element{name: c.name + " annotation", pos: c.pos} // so that a call of it is refused
			}
		}
	}
}

// withoutSemantics returns e without the <semantics> that annotate it.
func withoutSemantics(e *element) *element {
	for e.name == "semantics" && len(e.children) > 0 {
		e = e.children[0]
	}
	return e
}

// formula translates the <math> in holder, and returns nil if there is none.
func (r *reader) formula(holder *element, local map[string]*ast.Expr) *ast.Expr {
	math := holder.child("math")
	if math == nil || len(math.children) == 0 && math.text == "" {
		return nil
	}
	return r.bounded(math, r.only(math, scope{values: local}))
}

// only translates the one child of e.
func (r *reader) only(e *element, in scope) *ast.Expr {
	if len(e.children) != 1 {
		r.fail(e, "<%s> must hold one MathML expression", e.name)
		return placeholder()
	}
	return r.expr(e.children[0], in)
}

// expr translates one element of MathML, within the limits on depth and size.
func (r *reader) expr(e *element, in scope) *ast.Expr {
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case r.steps > maxTerms || r.failed && len(r.problems) >= maxProblems: // which has been reported
	case r.depth > maxDepth:
		r.fail(e, "this formula is nested deeper than the limit of %d levels", maxDepth)
	case len(withoutSemantics(e).children) > grammar.MaxHeight:
		r.fail(e, "this formula has more than the limit of %d terms in a row", grammar.MaxHeight)
	default:
		result := r.node(withoutSemantics(e), in)
		if r.steps <= maxTerms {
			r.steps += weight(result)
			if r.steps > maxTerms {
				r.tooLarge(e)
			}
		}
		return result
	}
	return placeholder()
}

// node translates an element by its name.
func (r *reader) node(e *element, in scope) *ast.Expr {
	switch e.name {
	case "cn":
		return r.number(e)
	case "ci":
		return r.reference(e, in)
	case "apply":
		return r.apply(e, in)
	case "piecewise":
		return r.piecewise(e, in)
	case "true":
		return ast.New(ast.OpTrue)
	case "false":
		return ast.New(ast.OpFalse)
	case "pi":
		return ast.New(ast.OpPi)
	case "exponentiale":
		return ast.New(ast.OpExp, ast.Int(1))
	case "csymbol":
		switch e.attr("definitionURL") {
		case symbolNamespace + "time":
			return ast.New(ast.OpTime)
		case symbolNamespace + "avogadro":
			return r.numeral(e, "6.02214179e23") // the value that the specification fixes
		}
		r.refuse(e, "the symbol %q", e.attr("definitionURL"))
	default:
		r.refuse(e, "<%s> in a formula", e.name)
	}
	return placeholder()
}

// reference translates <ci>, which names an argument, a local parameter or a symbol.
func (r *reader) reference(e *element, in scope) *ast.Expr {
	switch value, s := in.values[e.text], r.byID[e.text]; {
	case value != nil:
		return value
	case in.closed:
		r.fail(e, "%q is no argument of this function", e.text)
	case s == nil:
		r.fail(e, "%q is not declared in this model", e.text)
	default:
		return s.ref()
	}
	return placeholder()
}

// apply translates <apply>, whose first child is the operator or function and whose others are the operands.
func (r *reader) apply(e *element, in scope) *ast.Expr {
	if len(e.children) == 0 {
		r.fail(e, "this <apply> is empty")
		return placeholder()
	}
	head := withoutSemantics(e.children[0])
	var args []*ast.Expr
	var qualifier *ast.Expr
	for _, c := range e.children[1:] {
		isDegree := head.name == "root" && c.name == "degree"
		isBase := head.name == "log" && c.name == "logbase"
		if qualifier == nil && (isDegree || isBase) {
			qualifier = asNumber(r.only(c, in))
		} else {
			args = append(args, r.expr(c, in))
		}
	}
	switch head.name {
	case "ci":
		return r.call(head, args)
	case "csymbol":
		return r.callSymbol(head, args)
	}
	return r.operate(head, args, qualifier)
}

// call writes out a call of a function that the file defines.
func (r *reader) call(head *element, args []*ast.Expr) *ast.Expr {
	switch f := r.functions[head.text]; {
	case f == nil || f.body == nil:
		r.fail(head, "the function %q has no definition", head.text)
	case len(args) != len(f.parameters):
		r.fail(head, "the function %s takes %d arguments, not %d", head.text, len(f.parameters), len(args))
	case f.running:
		r.fail(head, "the function %s calls itself", head.text)
	default:
		in := scope{values: map[string]*ast.Expr{}, closed: true}
		for i, name := range f.parameters {
			in.values[name] = args[i]
		}
		f.running = true
		defer func() { f.running = false }()
		return r.expr(f.body, in)
	}
	return placeholder()
}

// callSymbol reads delay and rateOf, which are resolved once every symbol's role is known.
func (r *reader) callSymbol(head *element, args []*ast.Expr) *ast.Expr {
	switch url := head.attr("definitionURL"); {
	case url == symbolNamespace+"rateOf" && len(args) == 1 && args[0].Op() == ast.OpName:
		return ast.Named(ast.OpRate, args[0].Name()).At(head.pos)
	case url == symbolNamespace+"delay" && len(args) == 2 && args[0].Op() == ast.OpName:
		r.delay = head
		return ast.Named(ast.OpDelay, args[0].Name(), asNumber(args[1])).At(head.pos)
	case url == symbolNamespace+"rateOf", url == symbolNamespace+"delay":
		r.refuse(head, "%s of anything but one name", strings.TrimPrefix(url, symbolNamespace))
	default:
		r.refuse(head, "the function %q", url)
	}
	return placeholder()
}

// piecewise translates a list of cases into nested ifs.
func (r *reader) piecewise(e *element, in scope) *ast.Expr {
	var values, conditions []*ast.Expr
	var otherwise *ast.Expr
	for _, c := range e.children {
		switch {
		case c.name == "piece" && len(c.children) == 2:
			values = append(values, asNumber(r.expr(c.children[0], in)))
			conditions = append(conditions, asCondition(r.expr(c.children[1], in)))
		case c.name == "otherwise" && otherwise == nil:
			otherwise = asNumber(r.only(c, in))
		default:
			r.fail(c, "<piecewise> takes pieces of a value and a condition each, and one <otherwise>")
		}
	}
	n := len(values)
	switch {
	case otherwise != nil:
	case n >= 2 && opposite(conditions[n-2], conditions[n-1]), n >= 1 && conditions[n-1].Op() == ast.OpTrue:
		// The last condition holds whenever it is reached.
		n--
		otherwise = values[n]
	default:
		// SBML leaves the value undefined, and so a run stops if it gets here.
		otherwise = ast.New(ast.OpSqrt, ast.Int(-1))
	}
	for n--; n >= 0; n-- {
		otherwise = ast.New(ast.OpIf, conditions[n], values[n], otherwise)
	}
	return otherwise
}

// opposite reports whether a and b are a pair such as x < 1 and x >= 1.
func opposite(a, b *ast.Expr) bool {
	for _, pair := range [][2]ast.Op{{ast.OpLt, ast.OpGe}, {ast.OpLe, ast.OpGt}, {ast.OpEq, ast.OpNe}} {
		if pair == [2]ast.Op{a.Op(), b.Op()} || pair == [2]ast.Op{b.Op(), a.Op()} {
			return isShort(a) && ast.Equal(a.Arg(0), b.Arg(0)) && ast.Equal(a.Arg(1), b.Arg(1))
		}
	}
	return false
}

// asNumber counts true as 1 and false as 0, as Level 3 Version 2 does.
func asNumber(e *ast.Expr) *ast.Expr {
	switch op := e.Op(); {
	case op == ast.OpTrue:
		return ast.Int(1)
	case op == ast.OpFalse:
		return ast.Int(0)
	case op.IsCondition():
		return ast.New(ast.OpIf, e, ast.Int(1), ast.Int(0))
	}
	return e
}

// asCondition counts every number but 0 as true.
func asCondition(e *ast.Expr) *ast.Expr {
	switch {
	case e.Op().IsCondition():
		return e
	case e.Op() == ast.OpIf && e.Arg(1).IsInt(1) && e.Arg(2).IsInt(0):
		return e.Arg(0)
	}
	return ast.New(ast.OpNe, e, ast.Int(0))
}
