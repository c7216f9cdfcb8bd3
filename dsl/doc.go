// Package dsl reads and writes models in the .epi language, which docs/language.md describes.
//
// Start with [Load] for files or [Parse] for a text. Both also read SBML, and give an [epic/ast.Model] for the
// packages epic, symbolic and numeric. [Format] turns a model back into text.
package dsl
