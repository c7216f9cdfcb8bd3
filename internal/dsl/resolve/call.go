package resolve

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
	"epic/internal/operator"
)

// This file lowers a name with brackets after it. On paper that may be a function, a word of the claims, a quantity
// at some time, or a product that lacks its sign, which is an error here.

// A function is one that the model defines. It is written out wherever it is called.
type function struct {
	heading    string // such as "hill(x, k)"
	parameters []string
	mentions   map[string]bool // the names in the body
	body       *grammar.Node
	in         scope
	pos        ast.Pos
	active     bool // it is being written out, so a call of it now would never end
}

// declareFunction declares f(x, y) = ….
func (r *Resolver) declareFunction(s *grammar.Statement, in scope) {
	left := s.Left
	name, ok := r.declaredName(left, in)
	if !ok {
		return
	}
	f := &function{body: s.Body, in: in, pos: left.Pos}
	for _, arg := range left.Args {
		switch {
		case !arg.IsPlainName():
			r.report(source.Errorf(arg.Pos, `this cannot stand in the brackets on the left of "="`).
				WithFix("write %[1]s(0) for an initial value, %[1]s(t+1) for a difference equation, "+
					"or %[1]s(x) for a function", name))
			return
		case len(f.parameters) == MaxArguments:
			r.report(source.Errorf(arg.Pos, "this function has more than the limit of %d arguments", MaxArguments))
			return
		case slices.Contains(f.parameters, arg.Text):
			r.report(source.Errorf(arg.Pos, "%s has two arguments that are called %s", name, arg.Text))
			return
		}
		f.parameters = append(f.parameters, arg.Text)
	}
	if earlier := r.functions[name]; earlier != nil {
		r.report(source.Errorf(left.Pos, "%s is already a function, at %s", name, where(earlier.pos, left.Pos)))
		return
	}
	f.heading = name + "(" + strings.Join(f.parameters, ", ") + ")"
	r.functions[name], f.mentions = f, map[string]bool{}
	f.body.Walk(func(n *grammar.Node) {
		if r.countSteps(1, left.Pos) {
			f.mentions[n.Text] = true
		}
	})
}

// call lowers a name with brackets: a function, a word, or a quantity at some time.
func (r *Resolver) call(n *grammar.Node, in scope) term {
	name, ok := r.fullName(n, in)
	if !ok {
		return term{}
	}
	if in.find(n.Text) != nil {
		return r.report(missingProduct(name, n.Pos))
	}
	if t, isOfMatrix := r.matrixCall(n, in); isOfMatrix {
		return t
	}
	if f := r.functions[name]; f != nil {
		return r.inline(f, n, in)
	}
	if op, ok := grammar.Function(name); ok {
		return r.builtin(op, n, in)
	}
	if r.declared(name) && len(n.Args) == 1 {
		return r.atTime(r.symbols[name], n, in)
	}
	if t, isWord := r.wordCall(name, n, in); isWord {
		return t
	}
	d := r.indexProblem(name, n.Pos)
	if d == nil {
		d = r.unknownFunction(name, n)
	}
	return r.reportAbout(name, d)
}

// missingProduct returns the error for beta(1 - p).
func missingProduct(name string, pos ast.Pos) *source.Diagnostic {
	return source.Errorf(pos, "%s is not a function", name).WithFix("write %s*(…) to multiply", name)
}

// reportArguments reports a call with the wrong number of arguments. want says how many it takes.
func (r *Resolver) reportArguments(n *grammar.Node, want string) term {
	return r.report(source.Errorf(n.Pos, "%s takes %s, but has %d here", n.Text, want, len(n.Args)))
}

func arguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", count)
}

// inline writes out a call. The arguments are lowered in the caller's scope, and the body in the function's own.
func (r *Resolver) inline(f *function, n *grammar.Node, in scope) term {
	if len(n.Args) != len(f.parameters) {
		return r.reportArguments(n, arguments(len(f.parameters))+", as in "+f.heading)
	}
	inner := f.in
	inner.mode, inner.angle, inner.claim = in.mode, in.angle, in.claim
	for i, arg := range n.Args {
		var value term
		if f.mentions[f.parameters[i]] { // an ignored argument brings no parameters into the model
			value = r.lower(arg, in)
		}
		inner = inner.bind(f.parameters[i], value, false)
	}
	if f.active {
		return r.report(source.Errorf(n.Pos, "the function %s is given in terms of itself", n.Text))
	}
	f.active = true
	defer func() { f.active = false }()
	return r.lower(f.body, inner)
}

// builtin lowers a call of one of the language's functions.
func (r *Resolver) builtin(op ast.Op, n *grammar.Node, in scope) term {
	if op == ast.OpIf {
		if len(n.Args) != 3 {
			return r.reportArguments(n, "3 arguments, as in if(t < 10, a, b)")
		}
		return r.choice(n, in)
	}
	row := operator.Of(op)
	want := row.Operands
	if row.Variadic {
		want = max(len(n.Args), want)
	}
	in.angle = in.angle || operator.TakesAngle(op)
	if len(n.Args) != want {
		return r.reportArguments(n, arguments(want))
	}
	args := make([]term, len(n.Args))
	for i, arg := range n.Args {
		args[i] = r.number(arg, in)
	}
	return r.build(op, n.Pos, args...)
}

// choice lowers an if. One that indices decide is decided now, so that
// if(i < n, S[i+1], 0) never looks at S[n+1].
func (r *Resolver) choice(n *grammar.Node, in scope) term {
	test := r.condition(n.Args[0], in)
	isConstant := test.ok() && test.uses&varies == 0
	if in.bindings != nil && isConstant && r.isStructural(test.expr) {
		if holds, err := r.evaluator.Eval(test.expr); err == nil {
			branch := n.Args[1]
			if holds.Sign() == 0 {
				branch = n.Args[2]
			}
			return r.number(branch, in)
		}
	}
	return r.build(ast.OpIf, n.Pos, test, r.number(n.Args[1], in), r.number(n.Args[2], in))
}
