// Package canvas holds a picture as a list of shapes and texts, and writes it as SVG, PNG or PDF.
//
// A [Canvas] records what is drawn on it, and only then knows how large its page must be. Each format is a "surface"
// with four operations, on which the record is replayed (svg.go, png.go, pdf.go), so all three show the same picture.
//
// Lengths are in points, and y grows downwards. Text is set in Liberation Serif, which has the widths of Times, so a
// layout measured here also holds where a browser draws the SVG (text.go). The fonts are read on first use, so that
// commands that draw nothing pay nothing.
//
// Start with canvas.go. The plane geometry that layouts need is in geometry.go.
package canvas
