// Package code compiles expressions to straight-line code, and runs it. Every number that the program computes
// from a model, in a simulation or in a search for equilibria, comes through here.
//
// The compiler has two passes. The first (lower.go) turns expressions into a graph of operations (graph.go), in
// which equal subexpressions are one node and operations on numbers are folded exactly. The second (emit.go)
// writes the graph out as instructions on registers. It moves what depends only on parameters into a prologue,
// and fuses sums of products into single instructions. The result is a [Program], which is plain immutable data.
//
// Several back ends take a program:
//
//   - a [Machine] runs it as a list of closures, without allocating (machine.go, fused.go);
//   - on a wide frame the machine interprets it with unlimited exponents (wide.go);
//   - an [Enclosure] bounds it over a box of times and states (enclosure.go);
//   - [Machine.Tangent] differentiates its last run, and [Machine.Noise] estimates the rounding in that;
//   - package vector runs it in many lanes at once.
//
// They take the value and the other facts of each operator from package operator.
//
// Start with program.go for the instructions and layout.go for the inputs. To just evaluate some expressions of a
// model, use [NewFunction].
package code
