// Package figure draws charts, phase portraits and flow diagrams as SVG, PNG and PDF. It computes nothing about a
// model: numbers come in, and a picture goes out. The same figure always gives the same picture, and no number, be it
// NaN, infinite or zero on a logarithmic axis, makes it fail.
//
// A [Chart] is two axes (axis.go, ticks.go) and a list of layers (layers.go, heatmap.go), and [Panels] sets several
// charts in a grid. A chart is drawn in two passes: the layers are measured, which gives the scales, and then painted.
// The frames have a fixed size and the page grows around them, so titles, legends and tick labels never collide.
// Labels inside a frame are placed last, where they hide least (placement.go).
//
// A [Diagram] is boxes and arrows (diagram.go). [Math] sets the names and formulas in either (formula.go).
//
// Lengths are in points, and y grows downwards. Start with the example, and then chart.go.
package figure
