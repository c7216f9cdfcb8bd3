// Package symbolic differentiates and simplifies expressions exactly.
package symbolic
