// Package sbml translates between SBML and the model language. docs/sbml.md lists what each construct becomes.
//
// [Translate] turns SBML Level 2 or 3 into the text of a model, which is then read like any other. So a command
// sees exactly the model that "epic convert" writes, under the same checks and limits. [Write] turns a model into
// SBML Level 3 Version 2.
//
// The meaning of each construct follows Hucka et al., "The Systems Biology Markup Language (SBML): Language
// Specification for Level 3 Version 2 Core". Whatever could change the mathematics and has no translation is refused.
//
// The two languages differ in four ways, which make most of the work of reading:
//
//   - A reaction changes the amounts of any number of species, while a flow moves one quantity to one other. So the
//     sides of a reaction are netted, and its losses are paired with its gains (reactions.go).
//   - A species in a formula usually means its concentration, though reactions change its amount. In a volume that
//     changes, the amount is tracked and the concentration is defined from it (volumes.go).
//   - An initial assignment may use any formula at t = 0, and a formula may ask for the rate of a name. Both are
//     written out (resolve.go).
//   - Events have attributes for what happens at the start, and when several fire at once (trigger.go,
//     simultaneous.go).
//
// In this package a compartment is SBML's: a container with a size. What the model language calls a compartment is
// a state here.
//
// Start at reader.translate, which lists the stages of reading, or at [Write]. The files whose names start with
// "write" hold all of the writing.
package sbml
