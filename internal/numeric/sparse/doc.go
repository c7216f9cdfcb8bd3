// Package sparse solves (shift*I - J) x = b for sparse matrices J of a fixed pattern, as an implicit integrator must
// at every step.
//
// The method is LU factorisation in two phases. [NewPattern] works once, on the pattern alone: it orders the rows
// by minimum degree (ordering.go), and finds where the factors fill in. An [LU] then factors any matrix of that
// pattern, real or complex, without allocating.
//
// Pivots stay on the diagonal. That fixes the fill in advance, and it never mixes the row of a compartment of size
// 1e-100 with one of size 1. An implicit integrator can afford it, since a shorter step makes the diagonal dominant.
package sparse
