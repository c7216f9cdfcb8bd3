// Package table streams rows of numbers as CSV, as TSV, or in columns for gnuplot.
//
// A run may have millions of rows, so a [Writer] builds each in one reused buffer, where encoding/csv would want a
// string for each cell. Numbers have the fewest digits that read back exactly. Text comes from the user's files, and
// is written so that a spreadsheet will not run it as a formula.
package table
