package ast

// Walk calls visit for each distinct node of e, parents first and left to
// right. It skips the operands of a node for which visit returns false.
func Walk(e *Expr, visit func(*Expr) bool) {
	seen := map[*Expr]bool{}
	var walk func(*Expr)
	walk = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		if visit(e) {
			for _, arg := range e.args {
				walk(arg)
			}
		}
	}
	walk(e)
}

// Rewrite rebuilds e from its leaves up. It hands each distinct node, with its
// operands already rewritten, to replace, which returns the node to stand in
// its place. Parts that do not change are shared with e.
func Rewrite(e *Expr, replace func(*Expr) *Expr) *Expr {
	done := map[*Expr]*Expr{}
	var rewrite func(*Expr) *Expr
	rewrite = func(e *Expr) *Expr {
		if result, ok := done[e]; ok {
			return result
		}
		node := e
		for i, arg := range e.args {
			changed := rewrite(arg)
			if changed == arg {
				continue
			}
			if node == e { // the first change: make a copy
				node = e.At(e.pos)
				node.args = append([]*Expr(nil), e.args...)
			}
			node.args[i] = changed
		}
		done[e] = replace(node)
		return done[e]
	}
	return rewrite(e)
}

// Substitute returns e with each name of values replaced by its expression.
func Substitute(e *Expr, values map[string]*Expr) *Expr {
	return Rewrite(e, func(node *Expr) *Expr {
		if value, ok := values[node.name]; ok && node.op == OpName {
			return value
		}
		return node
	})
}

// Names returns the names that stand in e as OpName nodes, once each, from left to right.
func Names(e *Expr) []string {
	var names []string
	seen := map[string]bool{}
	Walk(e, func(node *Expr) bool {
		if node.op == OpName && !seen[node.name] {
			seen[node.name] = true
			names = append(names, node.name)
		}
		return true
	})
	return names
}

// Has reports whether a node of the kind op stands in e. It does not look into definitions.
func Has(e *Expr, op Op) bool {
	return Contains(e, func(node *Expr) bool { return node.op == op })
}

// Conjuncts returns the conditions that e joins with "and", or else e alone.
func Conjuncts(e *Expr) (parts []*Expr) {
	if e.op != OpAnd {
		return []*Expr{e}
	}
	for _, part := range e.args {
		parts = append(parts, Conjuncts(part)...)
	}
	return parts
}
