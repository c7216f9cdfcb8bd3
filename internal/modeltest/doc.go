// Package modeltest reads models and expressions for the tests of other packages, so that a test can state its
// case in the model language, in one line. A text that cannot be read fails the test with its diagnostics.
//
// Start at [Model]. The package compose, below this one, draws random models whose R0 is known.
package modeltest
