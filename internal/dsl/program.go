package dsl

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/resolve"
	"epic/internal/dsl/source"
)

// A Program is a model with the texts that it came from. Its methods are not safe for concurrent use.
type Program struct {
	Model    *ast.Model
	Warnings source.Diagnostics
	// Translation is the last SBML file in the model language, with comments, or "".
	Translation string

	texts    source.Texts
	resolver *resolve.Resolver
}

// A File is the content of a model file, in any encoding or format that [Load] reads.
type File struct {
	Name string
	Data []byte
}

// Load reads the files as one model. Each setting is the text of a --set, such as "beta=1/7" or "H(0)=98".
func Load(paths []string, settings ...string) (*Program, error) {
	files, err := ReadFS(source.Disk{}, paths)
	if err != nil {
		return nil, err
	}
	return Parse(files, settings...)
}

// ReadFS returns the contents of the files, each once.
func ReadFS(fsys fs.FS, paths []string) ([]File, error) {
	var files []File
	seen := map[string]bool{}
	for _, path := range paths {
		clean := filepath.Clean(path)
		if seen[clean] {
			continue // so that "epic check model.epi *.epi" works
		}
		seen[clean] = true
		data, err := source.ReadFS(fsys, path)
		if err != nil {
			return nil, err
		}
		files = append(files, File{path, data})
	}
	return files, nil
}

// Parse is [Load] for files that are already in memory.
func Parse(files []File, settings ...string) (*Program, error) {
	if len(files) == 0 {
		return nil, errors.New("no model file was given")
	}
	p := &Program{texts: source.Texts{}}
	var names []string
	var statements, set []grammar.Statement
	for _, file := range files {
		if err := source.CheckSize(file.Name, len(file.Data)); err != nil {
			return nil, err
		}
		read, err := p.read(file)
		if err != nil {
			return nil, err
		}
		names = append(names, file.Name)
		statements = append(statements, read...)
	}
	for _, text := range settings {
		set = append(set, grammar.ParseSetting("--set", text, p.texts.Add("--set", text))...)
	}
	resolver, problems := resolve.Model(names, statements, set)
	if resolver == nil {
		return nil, p.quote(problems)
	}
	p.Model, p.resolver = resolver.Model(), resolver
	p.Warnings = append(p.Warnings, p.quote(problems)...)
	return p, nil
}

// quote gives each problem the text of its line, and returns the same slice.
func (p *Program) quote(problems source.Diagnostics) source.Diagnostics {
	for i, d := range problems {
		problems[i] = p.texts.Quote(d)
	}
	return problems
}

// Errorf returns an error at pos that shows the line there, be it of a file or of a flag.
func (p *Program) Errorf(pos ast.Pos, format string, args ...any) *source.Diagnostic {
	d := p.texts.Quote(*source.Errorf(pos, format, args...))
	return &d
}

// Comment returns the comment at the end of the line that pos is in, or "".
func (p *Program) Comment(pos ast.Pos) string {
	_, comment, _ := strings.Cut(p.texts.Quote(source.Diagnostic{Pos: pos}).Line, "#")
	return strings.Trim(comment, "# \t")
}

// Preface returns the lines of comment with which the first file begins.
func (p *Program) Preface() []string {
	var lines []string
	for _, line := range p.texts[p.Model.Files[0]] {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "#") {
			lines = append(lines, strings.Trim(line, "# \t"))
		} else if line != "" || lines != nil {
			break
		}
	}
	return lines
}

// Derivation returns the points and claims of the files, and then one claim for
// each text of a -e. A malformed point or claim is left out and explained in the
// diagnostics, which are all errors; the others are returned all the same.
func (p *Program) Derivation(claims ...string) (*derivation.Derivation, source.Diagnostics) {
	var extra []grammar.Statement
	for _, text := range claims {
		extra = append(extra, grammar.ParseClaim("-e", text, p.texts.Add("-e", text)))
	}
	d, problems := p.resolver.Derivation(extra)
	return d, p.quote(problems)
}

// Undefined returns the names without a meaning that only the derivation uses. Call Derivation first.
func (p *Program) Undefined() []string { return p.resolver.Undefined() }

// Takes reports whether the files give a name a meaning.
func (p *Program) Takes(name string) bool { return p.resolver.Takes(name) }

// WithoutWorking returns the model without the definitions that only serve a derivation.
func (p *Program) WithoutWorking() *ast.Model { return p.resolver.WithoutWorking() }
