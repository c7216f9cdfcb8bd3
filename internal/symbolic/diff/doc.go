// Package diff differentiates expressions, and gives the sparse Jacobian of a model.
//
// It applies the chain rule from the leaves up, with the derivative of each operator from the table of package
// operator. Results are tidied of zeros and ones, but are not simplified: that is the work of package field. They
// share their parts with each other and with the original, so they stay about as small as it is.
//
// Start with [Differentiator] in diff.go.
package diff
