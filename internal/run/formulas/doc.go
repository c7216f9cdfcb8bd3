// Package formulas takes R0 and the equilibria out of an analysis, in the plain form that the public
// packages epic and symbolic both promise: expressions of package ast, and no type of the algebra.
//
// It computes nothing. It exists so that the two packages cannot come to differ. Start with [Equilibria].
package formulas
