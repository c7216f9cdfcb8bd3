// Package source reads the text of model files, and reports problems in it.
//
// Models are typed in any editor and pasted from anywhere, so [Decode] takes UTF-8, UTF-16 and UTF-32 with any
// kind of line end, and later stages see only UTF-8 and "\n". A [Diagnostic] is a message with its place and, if one
// is known, a fix. The stages that find problems know only places; [Texts] keeps the lines, and adds the one
// that a diagnostic is about before it is shown.
//
// Start at [Diagnostic.Error].
package source
