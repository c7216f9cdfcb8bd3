package epic_test

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers are the groups of packages that docs/architecture.md draws, from the bottom up. A package
// may import its own group and those before it.
var layers = [][]string{
	{"ast"},
	{"internal/operator", "internal/graph", "internal/phrase", "internal/atomicfile"},
	{"internal/dsl", "internal/sbml", "internal/data", "internal/modeltest"},
	{"internal/symbolic"},
	{"internal/numeric"},
	{"internal/model"},
	{"internal/analysis"},
	{"internal/report"},
	{"internal/run", "internal/slurm"},
	{"dsl", "symbolic", "numeric", "examples"},
	{"."},
	{"cmd", "bench"},
}

// sharedAnalyses are the only ones that another analysis may import.
var sharedAnalyses = []string{"reproduction", "equilibria", "stability"}

func isWithin(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(folders []string) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return isWithin(path, folder) })
	})
}

// analysisOf returns the question that a package answers, or "" if it is no analysis.
func analysisOf(path string) string {
	rest, isAnalysis := strings.CutPrefix(path, "internal/analysis/")
	if !isAnalysis {
		return ""
	}
	question, _, _ := strings.Cut(rest, "/")
	return question
}

// objection returns why one package may not import another, or "" if it may.
func objection(from, to string) string {
	question := analysisOf(to)
	isOtherAnalysis := question != "" && analysisOf(from) != "" && question != analysisOf(from)
	switch {
	case layerOf(to) > layerOf(from):
		return "it lies in a higher layer"
	case isOtherAnalysis && !slices.Contains(sharedAnalyses, question):
		return "one analysis does not build on another"
	case isWithin(from, "cmd") && question != "":
		return "a command reaches an analysis only through internal/run"
	}
	return ""
}

func TestImportsKeepToTheLayers(t *testing.T) {
	imports := 0
	err := filepath.WalkDir(".", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if folder != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		found, _ := build.ImportDir(folder, 0) // a folder without Go files has no imports
		from := filepath.ToSlash(folder)
		if len(found.GoFiles) > 0 && layerOf(from) < 0 {
			t.Errorf("%s belongs to no layer", from)
		}
		for _, path := range found.Imports {
			to, isOwn := strings.CutPrefix(path, "epic/")
			if !isOwn {
				continue
			}
			imports++
			if why := objection(from, to); why != "" {
				t.Errorf("%s imports %s, but %s", from, to, why)
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Fatalf("found %d imports: %v", imports, err)
	}
}
