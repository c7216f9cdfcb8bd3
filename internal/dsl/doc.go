// Package dsl reads model files, and the flags and claims that speak about a model. docs/language.md describes
// the language.
//
// A text becomes an [ast.Model] in three steps, each with a package of its own:
//
//	source    decodes the bytes, and keeps the lines that a diagnostic quotes
//	grammar   parses the text into statements, without asking what a name means
//	resolve   gives the names their meaning, writes out loops and functions, and builds the model
//
// An SBML file joins after the first step: package sbml translates it into the model language.
//
// The result is a [Program], which keeps the texts and the resolver beside the model. So a flag such as --show
// is read with the model's own names, and a later stage can report a fault with the line that it stands in.
// [Format] and [Program.Revise] go the other way, from a model to text.
//
// Every error about a text is a [source.Diagnostics], ready to print. Start at [Parse].
package dsl
