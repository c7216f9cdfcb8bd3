package ast

// IsWord reports whether e is the word of that name, such as stable, with or without arguments.
func (e *Expr) IsWord(name string) bool { return e.op == OpWord && e.Name() == name }

// Contains reports whether match accepts e or any part of it.
func Contains(e *Expr, match func(*Expr) bool) bool {
	found := false
	Walk(e, func(node *Expr) bool {
		found = found || match(node)
		return !found
	})
	return found
}
