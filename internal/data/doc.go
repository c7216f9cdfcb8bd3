// Package data reads tables of observations from CSV, TSV and xlsx files, as people and spreadsheets save them.
//
// Such a file does not declare its own format. It may be in any encoding, have a title above the header and notes
// below the data, and write 1,234 for a thousand or for a fraction. A wrong guess would give a plausible fit to the
// wrong numbers. So what a file shows is detected, and what it leaves open is an error that names the cell and the
// flag of "epic fit" that settles it.
//
// Reading has three steps:
//
//  1. [Read] cuts the file into rows of cells, which are still text: text.go and decode.go for CSV and its kin,
//     workbook.go and sheet.go for xlsx.
//  2. table.go finds the header, and keeps the rows of data below it as a [Table].
//  3. A column is interpreted only when it is asked for, by [Table.Numbers] or [Table.Clock]. The decimal sign and
//     the order of day and month are settled from the whole column, since one cell seldom shows them.
//
// Start at [Read].
package data
