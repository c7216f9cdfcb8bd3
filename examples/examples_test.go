package examples_test

import (
	"io/fs"
	"strings"
	"testing"

	"epic/examples"
	"epic/internal/dsl"
)

func TestEveryExampleReadsCleanly(t *testing.T) {
	names, err := fs.Glob(examples.FS, "*.epi")
	if err != nil || len(names) == 0 {
		t.Fatalf("found %d examples: %v", len(names), err)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			files := []dsl.File{read(t, name)}
			if !strings.HasPrefix(string(files[0].Data), "# ") {
				t.Error("the first line does not say what this is")
			}
			model, isDerivation := strings.CutSuffix(name, "_derivation.epi")
			if isDerivation {
				files = append(files, read(t, model+".epi"))
			}
			p, err := dsl.Parse(files)
			if err != nil {
				t.Fatal(err)
			}
			d, problems := p.Derivation()
			if problems = append(problems, p.Warnings...); len(problems) > 0 {
				t.Error(problems)
			}
			if want := strings.Count(string(files[0].Data), "\nclaim "); len(d.Claims) != want {
				t.Errorf("%d claims, want %d", len(d.Claims), want)
			}
		})
	}
}

func read(t *testing.T, name string) dsl.File {
	t.Helper()
	data, err := examples.FS.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return dsl.File{Name: name, Data: data}
}
