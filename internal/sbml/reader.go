package sbml

import (
	"cmp"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/dsl/source"
)

// A reader holds what is known of one SBML file. After an error it goes on with
// a placeholder, so that all errors are reported at once.
type reader struct {
	model  *element
	level3 bool

	symbols   []*symbol
	byID      map[string]*symbol // by the file's global identifiers
	byName    map[string]*symbol // by the names of the translation
	names     namer
	functions map[string]*function
	reactions []*reaction
	events    []*event

	steps int               // elements of MathML translated so far
	spent int               // terms copied so far
	depth int               // of the element being translated, through calls
	sizes map[*ast.Expr]int // how long each expression is when written out

	delay *element // a use of the delay function, or nil

	output   modelText
	problems []*source.Diagnostic
	reported map[string]bool // by place and message
	failed   bool            // one of the problems is an error
}

// Translate returns the SBML document in text in the model language. Its errors are [source.Diagnostics].
func Translate(file, text string) (*Translation, error) {
	text = asUTF8(text)
	r := &reader{
		byID: map[string]*symbol{}, byName: map[string]*symbol{}, names: newNamer(),
		functions: map[string]*function{}, sizes: map[*ast.Expr]int{}, reported: map[string]bool{},
	}
	if root, fault := parseXML(file, text); fault != nil {
		r.problems, r.failed = append(r.problems, fault), true
	} else {
		r.translate(root)
	}
	texts := source.Texts{}
	texts.Add(file, text)
	var found source.Diagnostics
	for _, d := range r.problems {
		if d.Warning != r.failed { // the errors if there are any, and else the warnings
			found = append(found, texts.Quote(*d))
		}
	}
	slices.SortStableFunc(found, func(a, b source.Diagnostic) int {
		return cmp.Or(a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column)
	})
	if r.failed {
		return nil, found
	}
	return &Translation{Text: r.output.text.String(), Warnings: found, origins: r.output.origins}, nil
}

// translate runs the stages in order. Each relies on those before it, so an error in one skips the later ones.
func (r *reader) translate(root *element) {
	r.model = root.child("model")
	stages := [][]func(){
		{func() { r.checkDocument(root) }},
		{r.declare, r.readRules, r.readReactions, r.readEvents},
		{r.numberEvents, r.separateEvents, r.trackAmounts},
		{r.buildFlows},
		{r.resolveFormulas},
		{r.layOut},
	}
	for _, steps := range stages {
		if r.failed {
			return
		}
		for _, step := range steps {
			step()
		}
	}
}

// A problem is a diagnostic that has been recorded, and can still be given a fix.
type problem struct{ recorded *source.Diagnostic }

func (p problem) suggest(fix string) { p.recorded.Fix = fix }

// report records a problem once, though a function's body is read at each call.
func (r *reader) report(at *element, warning bool, message string) problem {
	d := &source.Diagnostic{Pos: at.pos, Message: message, Warning: warning}
	firstError := !warning && !r.failed
	if len(r.problems) < maxProblems || firstError {
		if key := at.pos.String() + message; !r.reported[key] {
			r.reported[key] = true
			r.problems = append(r.problems, d)
		}
	}
	r.failed = r.failed || !warning
	return problem{d}
}

// fail records an error in the file.
func (r *reader) fail(at *element, format string, args ...any) problem {
	return r.report(at, false, fmt.Sprintf(format, args...))
}

func (r *reader) warn(at *element, format string, args ...any) {
	r.report(at, true, fmt.Sprintf(format, args...))
}

// refuse names something that is valid SBML and has no translation.
func (r *reader) refuse(at *element, format string, args ...any) problem {
	return r.report(at, false, fmt.Sprintf(format, args...)+" is not supported")
}

// flag reads a Boolean attribute. missing is its value where it is left out.
func (r *reader) flag(e *element, name string, missing bool) bool {
	switch value := e.attr(name); value {
	case "":
		return missing
	case "true", "1":
		return true
	case "false", "0":
		return false
	default:
		r.fail(e, "%s must be true or false, not %q", name, value)
		return false
	}
}

// placeholder takes the place of an expression that could not be read.
func placeholder() *ast.Expr { return ast.Int(1) }
