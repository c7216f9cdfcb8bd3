// Package publish writes a document with typeset formulas and figures: as one HTML page, as LaTeX and as Markdown.
//
// [Files], in publish.go, draws the figures and hands the sections to the writer of the format. The three writers
// (html.go, latex.go, markdown.go) are built alike, with a method for each kind of block. Package typeset sets their
// formulas, and each tells it how much room there is, in ems.
//
// Comments, names and file names come from the user. Each format has one function through which all text passes, so
// that nothing in it is read as markup.
package publish
