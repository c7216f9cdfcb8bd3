// Package epic analyses, checks and simulates compartmental models.
//
// [Load] a model, and hand it to [Analyze] or [Simulate]; [Check] judges a derivation. Formulas are
// expressions of package ast, and print in the model language.
//
// Three packages offer the steps one by one: dsl reads and writes models, symbolic does exact algebra
// on them, and numeric compiles and runs them in floating point.
package epic
