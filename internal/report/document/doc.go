// Package document describes a report apart from its format, and writes it as text for a terminal.
//
// A [Document] has sections, a section has blocks such as paragraphs, labelled rows and matrices, and those are made
// of lines. A [Line] mixes words with formulas, which stay expression trees. So the code that words a result is written
// once, and package publish can still typeset it.
//
// Start with document.go and line.go. text.go lays out the blocks for a terminal, and wrap.go breaks their lines.
package document
