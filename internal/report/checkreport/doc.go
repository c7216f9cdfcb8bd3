// Package checkreport writes the verdicts on a derivation, and the blank form for one.
//
// A [Report] is written as text (text.go), as JSON (json.go) or as a typeset page (section.go). All
// three show the same rows under each verdict, which rows.go makes of its lesson and its counterexample.
// A [Class] is the table of verdicts on many files, and [WriteTemplate] writes the form.
//
// Start reading at report.go. docs/checking.md lists the labels of the rows and the keys of the JSON.
package checkreport
