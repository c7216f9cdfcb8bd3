// Package symbolic does exact algebra on expressions and models.
//
// On an expression, there are [Diff], [Simplify], [Substitute] and [Evaluate]. On a model, there are
// [Jacobian], [R0] and [Equilibria]. Every result is again an expression of package ast, so each step can
// feed the next. Numbers are fractions throughout, and only Evaluate rounds.
//
// R0 is the spectral radius of the next-generation matrix (van den Driessche and Watmough, 2002).
// R0 and Equilibria each analyse the whole model, and write out all abbreviations, so that a formula can be
// evaluated or simplified by itself. For both at once, with the abbreviations kept and with the equilibria
// as numbers too, use Analyze in package epic.
package symbolic
