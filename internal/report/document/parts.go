package document

import "strings"

// Wrap returns text after a prefix, in lines of at most Width columns.
func Wrap(prefix, text string) string {
	var b strings.Builder
	wrap(&b, prefix, text)
	return b.String()
}

// Text returns the rows for a terminal, with a column of labels that is at least so wide.
func (rows Rows) Text(indent string, labels int) string {
	var b strings.Builder
	writeRows(&b, indent, indent, rows, labels)
	return b.String()
}
