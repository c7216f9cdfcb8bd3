// Package fitreport shows the result of a fit. It computes nothing: a [Report] holds the result and the names of its
// sources, and writes them as text (text.go), as JSON (json.go), and as a figure or a table of the data beside the
// fit (figure.go).
package fitreport
