// Package ast holds immutable expressions and the models made of them.
//
// An expression keeps the shape in which it was written, and its position.
// Subexpressions may be shared, so an expression is a directed acyclic graph:
// [Walk] and [Rewrite] visit a shared node once.
//
// Functions, indices and sums are expanded before a [Model] is built. An indexed
// name is an ordinary name that is spelled "S[2]" or "c[1,3]".
//
// Start with [Expr] and its kinds of node, [Op], and then [Model]. [New] builds a
// node exactly as given, while [Add], [Mul] and their kin drop zeros and ones.
// This package does no algebra and computes no values.
package ast
