// Package plots turns what is known of a model into figures. Other packages compute the curves, and package
// figure draws them; what is decided here is the look: which curves share a chart, and their colours,
// markers, legends and notes.
//
// Each kind of figure has a file of its own: [Time] for a course, [Phase] for a phase portrait, [Flow] for the
// diagram of compartments and flows, and [DOT] for the same diagram as input to Graphviz. Widths and sizes
// are in points.
package plots
