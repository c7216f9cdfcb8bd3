// Package operator holds the one table of what each operator of the model language does: its value in
// floating point and on fractions, its derivative, where it is real, where it has a pole, and where it has a
// kink or a jump. Reading a model, differentiating it, sampling a formula and running compiled code all
// consult the table, and so they agree.
//
// Start with [Row] in row.go, which lists the facts, and then read table.go. The functions of expr.go state
// some of the facts as expressions in an operator's operands. A condition has the value 1 or 0.
//
// # Adding a function
//
// Give it an [ast.Op] and a spelling in package ast, and a row in table.go. Then run the tests. Those of this
// package check the row against samples and finite differences. Those of the packages that need code of
// their own for it fail until they have that: symbolic/interval and sbml always, numeric/code if the function has
// a kink or a jump, and numeric/wide if it tells tiny numbers apart, as a root does.
package operator
