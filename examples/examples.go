// Package examples holds the models, derivations and data that come with epic.
package examples

import "embed"

// FS holds the examples. The first line of each .epi file is a comment that says what it is.
//
//go:embed *.epi *.csv
var FS embed.FS
