package sbml

import (
	"encoding/xml"
	"strings"
)

// This file builds and prints the tree of an XML document.

// tag returns an element to be written. Attributes are pairs of a name and a
// value, and those without a value are left out.
func tag(name string, attrs ...string) *element {
	e := &element{name: name}
	for i := 0; i < len(attrs); i += 2 {
		if attrs[i+1] != "" {
			e.attrs = append(e.attrs, xml.Attr{Name: xml.Name{Local: attrs[i]}, Value: attrs[i+1]})
		}
	}
	return e
}

// add appends those children that are not nil, and returns e.
func (e *element) add(children ...*element) *element {
	for _, c := range children {
		if c != nil {
			e.children = append(e.children, c)
		}
	}
	return e
}

func (e *element) withText(text string) *element {
	e.text = text
	return e
}

// unlessEmpty returns e, or nil if it has no children.
func (e *element) unlessEmpty() *element {
	if len(e.children) == 0 {
		return nil
	}
	return e
}

// print writes e after indent, which starts with a line end, or is "" within a formula, which stays on one line.
func (e *element) print(b *strings.Builder, indent string) {
	b.WriteString(indent + "<" + e.name)
	for _, a := range e.attrs {
		b.WriteString(" " + a.Name.Local + `="`)
		escape(b, a.Value)
		b.WriteByte('"')
	}
	if e.text == "" && e.children == nil {
		b.WriteString("/>")
	} else {
		b.WriteByte('>')
		escape(b, e.text)
		inner := indent + "  "
		if indent == "" || e.name == "math" || e.children == nil {
			indent, inner = "", ""
		}
		for _, c := range e.children {
			c.print(b, inner)
		}
		b.WriteString(indent + "</" + e.name + ">")
	}
	escape(b, e.tail)
}

func escape(b *strings.Builder, text string) {
	_ = xml.EscapeText(b, []byte(text)) // a Builder never fails
}
