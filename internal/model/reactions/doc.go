// Package reactions reads a model's equations as events that move, make and remove individuals. An
// equation shows only the net change of one compartment, and the same events can be written in many
// ways, such as I*(beta*S - gamma) for an infection and a recovery. This package undoes that, so that
// what is decided from a model does not depend on how it was written.
//
// It gives two readings, for two purposes:
//
//   - A [Scheme] splits each equation into gains and losses, and groups into one reaction all terms that
//     depend on the state in the same way. The constant factors of those terms are the reaction's
//     stoichiometry. Package structure decides from it which compartments are infected. Start at
//     scheme.go; split.go makes the terms, and dependence.go finds what drives each.
//   - A [Network] is the arrows of a flow diagram. Flows that the user wrote are kept, and a loss of one
//     compartment that is a gain of another becomes a flow between them. Which terms belong together is
//     a guess, but the flows always add up to the equations exactly. Start at flows.go; pair.go matches
//     the terms.
//
// Both take expressions apart with term.go, which keeps the user's own factors and their order. Questions
// such as "is this rate zero when I is" are answered by evaluating it at arbitrary values, in sample.go.
package reactions
