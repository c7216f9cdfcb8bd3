package sbml

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file reads XML into a tree whose elements know their places, which messages need and the unmarshalling of
// encoding/xml does not give.

// An element is a node of an XML document. Its methods that only look accept nil.
type element struct {
	space, name string
	attrs       []xml.Attr
	children    []*element
	text        string // what stands before the first child
	tail        string // what follows the element's end, as in 1<sep/>3
	pos         ast.Pos
}

// attr returns an attribute that belongs to no package, or "".
func (e *element) attr(name string) string {
	if e == nil {
		return ""
	}
	for _, a := range e.attrs {
		if a.Name.Local == name && (a.Name.Space == "" || a.Name.Space == e.space) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// all returns the children of the given name. They must be in the namespace of e, except for MathML's <math>.
func (e *element) all(name string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, c := range e.children {
		if c.name == name && (c.space == e.space || name == "math") {
			found = append(found, c)
		}
	}
	return found
}

// child returns the first child of the given name, or nil.
func (e *element) child(name string) *element {
	if found := e.all(name); found != nil {
		return found[0]
	}
	return nil
}

// Is reports whether text is XML. No model in the model language starts with "<".
func Is(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "<") }

// A cursor turns rising byte offsets into lines and columns, in linear time.
type cursor struct {
	text   string
	offset int
	pos    ast.Pos
}

// at returns the place of an offset, which must not be before the last one that was asked for.
func (c *cursor) at(offset int64) ast.Pos {
	for _, r := range c.text[c.offset:offset] {
		c.pos.Column++
		if r == '\n' {
			c.pos.Line, c.pos.Column = c.pos.Line+1, 1
		}
	}
	c.offset = int(offset)
	return c.pos
}

// asUTF8 takes text that is not UTF-8 for Latin-1. Only labels can depend on
// that guess, since the identifiers of SBML are ASCII.
func asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, err := charmap.Windows1252.NewDecoder().String(text)
	if err != nil {
		return text
	}
	return decoded
}

// parseXML returns the root of a document. It expands no declared entity and opens nothing.
func parseXML(file, text string) (*element, *source.Diagnostic) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever its heading declares.
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	place := cursor{text: text, pos: ast.Pos{File: file, Line: 1, Column: 1}}
	document := &element{}
	open := []*element{document} // the elements that are not closed yet
	var between strings.Builder  // the text since the last tag
	for count := 0; ; {
		pos := place.at(decoder.InputOffset())
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(document.children) == 1 {
			return document.children[0], nil
		} else if err != nil {
			return nil, malformed(err, pos)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.CharData:
			between.Write(token)
		case xml.EndElement:
			parent.takeText(&between)
			open = open[:len(open)-1]
		case xml.StartElement:
			count++
			switch {
			case count > maxElements:
				return nil, source.Errorf(pos, "this file has more than the limit of %d XML elements", maxElements)
			case len(open) > maxDepth:
				return nil, source.Errorf(pos, "this element is nested deeper than the limit of %d levels", maxDepth)
			case parent == document && document.children != nil:
				return nil, source.Errorf(pos, "a second document starts here")
			}
			parent.takeText(&between)
			e := &element{space: token.Name.Space, name: token.Name.Local, attrs: token.Attr, pos: pos}
			parent.children = append(parent.children, e)
			open = append(open, e)
		}
	}
}

// takeText moves the text after the last child of e into its place.
func (e *element) takeText(b *strings.Builder) {
	if text := strings.TrimSpace(b.String()); len(e.children) == 0 {
		e.text = text
	} else {
		e.children[len(e.children)-1].tail = text
	}
	b.Reset()
}

// malformed words an error of the XML decoder.
func malformed(err error, pos ast.Pos) *source.Diagnostic {
	cause := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	} else if errors.Is(err, io.EOF) {
		cause = "it has no element"
	}
	return source.Errorf(pos, "this is not well-formed XML: %s", cause)
}

// The XML namespaces that are read or written.
const (
	coreNamespace   = "http://www.sbml.org/sbml/level3/version2/core"
	mathNamespace   = "http://www.w3.org/1998/Math/MathML"
	symbolNamespace = "http://www.sbml.org/sbml/symbols/"
	epicNamespace   = "urn:epic:sbml:1"

	distributionNamespace = "http://sbml.org/annotations/distribution"
	derivativeNamespace   = "http://sbml.org/annotations/symbols"
)
