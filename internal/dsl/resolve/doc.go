// Package resolve gives the statements of a model their meaning, and builds the [ast.Model].
//
// # The problem
//
// A model is written as on paper. Nothing is declared, the order of the statements does not matter, and hardly
// a name is reserved. So the parser cannot know what a piece of text means. In
//
//	dS/dt = -beta*S*I/N + w*R(t - tau)
//	N = S + I + R
//	beta = 0.4
//
// it sees a quotient of dS and dt, and a call of R. Only all the statements together show that S is a compartment,
// that N is a definition because its right side holds names, that beta is a parameter because its right side holds
// none, that w is a parameter without a value because nothing gives it one, and that R(t - tau) is a delay.
//
// The stages after this one should not have to know about such things. They get a model in which each name is a
// compartment, a parameter or a definition; loops, sums and functions are written out; an indexed name such as S[2]
// is a plain name; and each definition comes after those that it uses. Turning a parsed [grammar.Node] into such an
// [ast.Expr] is called lowering.
//
// # The method
//
// [Model] makes these passes:
//
//  1. Declare each left side, without looking at the right (declare.go). That gives each name a symbol, which holds
//     its right side as a formula that is not lowered yet. The bound of a loop needs a value before the loop can
//     declare anything, so this goes in stages: plain values, indexed values, rates, and initial values. The values
//     of --set replace those of the files within each stage.
//  2. Lower the rates, the initial values and the events (lower.go). A formula is lowered when its name is first
//     met, and only once (formula.go). This is a depth-first search of the graph of dependence: meeting a formula
//     that is still under way reveals a cycle, and the order in which formulas finish is the order of the
//     definitions. The names that have been reached by now are those on which the model's behaviour depends.
//  3. Lower the formulas that no rate needs, which are called auxiliary. They may be the working of a derivation,
//     such as herd = 1 - 1/R0, so they may hold the words of the claims.
//  4. Give each name its range from the assumptions, and check the values against it (assume.go).
//  5. Collect the symbols into the model, and warn of what is legal but probably a slip (warn.go).
//
// Points and claims (claim.go) and the values of flags (flag.go) are lowered later, on request, with the same
// symbols. A faulty claim therefore never keeps a model from being used.
//
// # What a name means
//
// A name is looked up in this order:
//
//  1. the indices of the loops around it, and the arguments of the function that it stands in;
//  2. t, which is time, and pi inside sin, cos or tan unless the model declares it;
//  3. the model's symbols;
//  4. the words, such as R0, jacobian, stable or peak, that are known where it stands.
//
// So a model's own name always wins over a word. What happens if all of these fail depends on the mode of the
// scope (scope.go). In a rate the name becomes a parameter without a value. In an assumption it becomes a constant
// for the claims. In a claim or a flag it is an error, since there it is most likely mistyped.
//
// # Terms
//
// Lowering returns a term (term.go): the expression, and three things that are known of it, each computed from
// those of its operands.
//
// Its sort says whether it is a number, a condition, a list or a matrix. The grammar has one kind of expression for
// all four, so this is the type check of the language.
//
// Its usage says whether it depends, directly or through definitions, on a name, the state, time, a delay, a
// parameter that an event changes, or a word. One test of bits then tells a parameter from a definition, or shows
// that an index, a delay or an initial value is constant.
//
// Its measures are the size, height and degree that it would have with all definitions written out. Thirty lines
// such as b = a*a and c = b*b describe a billion factors. They are refused here, at the line that passes the limit,
// so that no later stage needs a guard of its own.
//
// # Structural parameters
//
// A parameter whose value goes into an index or the bound of a loop is called structural: with another value
// there would be other equations. Its range is that one value, and no event, sweep or fit may change it. An if whose
// condition holds only indices and such parameters is decided while lowering, so its other branch may name
// something that does not exist, as in if(i < n, S[i+1], 0).
//
// # Errors
//
// All errors are found in one run, and none is reported that only follows from another (problems.go). A function
// that reports an error returns the zero term, and whatever is built from a zero term is one too, in silence. Each
// place gets only its first error, so a loop does not repeat it. The names in a statement that could not be read
// are remembered, and are not reported as missing. Only passing a limit on size halts the work.
//
// # Where to start
//
// Read [Model] in resolve.go, then lowerFormula in formula.go, then lower and name in lower.go.
package resolve
