package code

import (
	"epic/ast"
	"epic/internal/arith"
)

// Unary is [arith.Unary].
func Unary(op ast.Op) func(float64) float64 { return arith.Unary(op) }

// Binary is [arith.Binary].
func Binary(op ast.Op) func(a, b float64) float64 { return arith.Binary(op) }

// Finite is [arith.Finite].
func Finite(x float64) bool { return arith.Finite(x) }

// FirstNonFinite is [arith.FirstNonFinite].
func FirstNonFinite(values []float64) int { return arith.FirstNonFinite(values) }
