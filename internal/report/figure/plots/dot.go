package plots

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"epic/internal/model/reactions"
)

// dotLabelNodes is the size of a rate that is written in full. The user can edit the file, so it is generous.
const dotLabelNodes = 1000

// DOT writes a network in the language of Graphviz, with rates as in the model language.
func DOT(w io.Writer, n reactions.Network, title string) error {
	var b strings.Builder
	b.WriteString("digraph flows {\n\trankdir=LR;\n\tnode [shape=box];\n")
	if title != "" {
		fmt.Fprintf(&b, "\tlabelloc=t;\n\tlabel=%s;\n", quote(title))
	}
	for _, name := range n.Compartments {
		fmt.Fprintf(&b, "\t%s;\n", quote(name))
	}
	for _, f := range n.Flows {
		from, to, style := quote(f.From), quote(f.To), ""
		// The outside is an unseen node at each compartment. Its name has a space, as no compartment's does.
		if f.From == "" {
			from = quote("into " + f.To)
			fmt.Fprintf(&b, "\t%s [shape=point, style=invis];\n", from)
		}
		if f.To == "" {
			to = quote("out of " + f.From)
			fmt.Fprintf(&b, "\t%s [shape=point, style=invis];\n", to)
		}
		if f.Driven {
			style = ", style=dashed"
		}
		label := quote(shorten(f.Rate, dotLabelNodes))
		fmt.Fprintf(&b, "\t%s -> %s [label=%s%s];\n", from, to, label, style)
	}
	b.WriteString("}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// quote makes a DOT string in which Graphviz reads no escape and no entity.
func quote(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(text) + `"`
}
