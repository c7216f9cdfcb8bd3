// Package sweepreport writes the rows of a sweep as tables and figures.
//
// A sweep may have more rows than fit in memory, so both take them block by block. A [Report] turns each
// block into text at once. A [Picture] keeps only an even selection, as many as a figure can show, and draws
// curves, a heat map or scatter plots according to the design.
//
// Start with table.go. The selection of rows is in picture.go, and their drawing in figure.go.
package sweepreport
