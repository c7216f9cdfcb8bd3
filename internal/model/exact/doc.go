// Package exact turns a model into algebra, for the analyses that give formulas and proofs.
//
// A [System] is a model whose names have become symbols of a field of rational functions. The total of
// each conserved sum is a constant in it, and delays are dropped, since neither changes at an equilibrium.
// There are two kinds: in [General] every parameter is a symbol, and in [AtValues] it is its number.
//
// What the analyses ask of a system:
//
//   - its rates at a point ([System.Reader], system.go) and their derivatives (jacobian.go, chainrule.go);
//   - its equilibria ([System.Solve], solve.go), for which equations.go writes the polynomial equations and
//     package eliminate solves them; feasible.go says when a solution lies in the compartments' ranges;
//   - its smooth pieces, if the rates have min, max, abs or if in them (pieces.go);
//   - the value of a formula at the model's values ([System.Value], values.go).
//
// Two words recur. An expression is folded once it is rewritten in the system's own terms: without delays,
// and in a system at the values with numbers for parameters. A formula is published once its abbreviations
// have names and stand in the field's glossary, so that a reader can be shown it.
//
// Start reading at [System].
package exact
