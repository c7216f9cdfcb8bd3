package sensitivity

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// dependentsOf returns the names whose values may change with the parameters, those included.
func dependentsOf(m *ast.Model, parameters ...string) map[string]bool {
	users := map[string][]string{}
	link := func(user string, exprs ...*ast.Expr) {
		for _, e := range exprs {
			if e == nil {
				continue
			}
			ast.Walk(e, func(node *ast.Expr) bool {
				if name := node.Name(); name != "" {
					users[name] = append(users[name], user)
				}
				return true
			})
		}
	}
	for _, def := range m.Definitions {
		link(def.Name, def.Expr)
	}
	for _, c := range m.Compartments {
		link(c.Name, c.Rate, c.Initial)
	}
	for _, event := range m.Events {
		for _, change := range event.Changes {
			link(change.Name, change.Value, event.When, event.Every)
		}
	}
	dependents := map[string]bool{}
	for queue := slices.Clone(parameters); len(queue) > 0; queue = queue[1:] {
		if name := queue[0]; !dependents[name] {
			dependents[name] = true
			queue = append(queue, users[name]...)
		}
	}
	return dependents
}

// Uses reports whether one of the names stands in e, also as an initial or delayed value.
func Uses(e *ast.Expr, names map[string]bool) bool {
	return ast.Contains(e, func(node *ast.Expr) bool { return names[node.Name()] })
}

// isChangedByEvent reports whether an event assigns to a name.
func isChangedByEvent(m *ast.Model, name string) bool {
	return slices.ContainsFunc(m.Events, func(event ast.Event) bool {
		return slices.ContainsFunc(event.Changes, func(c ast.Change) bool { return c.Name == name })
	})
}

// Obstacle returns a part of m that makes the solution or its rate jump at a
// time that depends on the parameters, or nil. The equations of [Extend] would
// miss what the shift of that time does.
func Obstacle(m *ast.Model, parameters []string, exprs ...*ast.Expr) *ast.Expr {
	if m.Discrete {
		return nil
	}
	dependents := dependentsOf(m, parameters...)
	for _, event := range m.Events {
		for _, trigger := range []*ast.Expr{event.When, event.Every} {
			if trigger != nil && Uses(trigger, dependents) {
				return trigger
			}
		}
	}
	var rates []*ast.Expr
	for _, c := range m.Compartments {
		rates = append(rates, c.Rate)
	}
	// A delay carries the jump of an event to a later time.
	lag := find(m, slices.Concat(rates, exprs), func(node *ast.Expr) bool {
		return node.Op() == ast.OpDelay && Uses(node.Arg(0), dependents)
	})
	if lag != nil && len(m.Events) > 0 {
		return lag
	}
	return find(m, rates, func(node *ast.Expr) bool {
		return operator.Jumps(node.Op()) && Uses(node, dependents)
	})
}

// find returns the first node of exprs or of the definitions that is wanted.
func find(m *ast.Model, exprs []*ast.Expr, wanted func(*ast.Expr) bool) (found *ast.Expr) {
	for _, def := range m.Definitions {
		exprs = append(slices.Clip(exprs), def.Expr)
	}
	for _, e := range exprs {
		ast.Walk(e, func(node *ast.Expr) bool {
			if found == nil && wanted(node) {
				found = node
			}
			return found == nil
		})
	}
	return found
}
