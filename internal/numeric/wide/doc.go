// Package wide is floating point with the digits of a float64 and a far wider range of exponents. Between two
// epidemics the infected may fall below 1e-308, and how far they fall decides when they return.
//
// A [Number] is a float64 times a power of two whose exponent is an int64. Sums, products and quotients round as
// those of a float64 do, so they give the same bits wherever a float64 neither underflows nor overflows.
//
// The arithmetic is in wide.go, and the other operators of the model language are in operators.go.
package wide
