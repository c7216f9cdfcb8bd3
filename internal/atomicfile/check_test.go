package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enterMaze changes to a new folder in which data and new, which does not exist, have several names.
func enterMaze(t *testing.T) (here string) {
	here = t.TempDir()
	t.Chdir(here)
	must(t, os.MkdirAll("a/b", 0o777))
	must(t, os.WriteFile("data", []byte("old"), 0o666))
	must(t, os.Link("data", "hard"))
	for link, to := range map[string]string{
		"soft": "data", "deep": "a/b", "a/b/up": "../../data", "dangling": "new",
		"astray": "none/../data", "circle": "circle",
	} {
		if err := os.Symlink(to, link); err != nil {
			t.Skip(err)
		}
	}
	return here
}

func TestNoPathLeadsOverAnInput(t *testing.T) {
	here := enterMaze(t)
	for path, want := range map[string]string{
		"./data":          "replace the input",
		here + "/data":    "replace the input",
		"hard":            "replace the input",
		"soft":            "replace the input",
		"deep/up":         "replace the input",
		"deep/../../data": "replace the input",
		"none/../data":    "there is no folder none/..",
		"astray":          "there is no folder",
		"data/../data":    "not a directory",
		"data/":           "not a directory",
		"circle":          "circle",
		"a":               "it is a folder",
		"deep/..":         "it is a folder",
	} {
		err := Write(t.Context(), path, []string{"data"}, writeNew)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
		if got, _ := os.ReadFile("data"); string(got) != "old" {
			t.Fatalf("%s replaced the input", path)
		}
	}
}

func TestTheParentOfALinkIsThatOfItsTarget(t *testing.T) {
	enterMaze(t)
	must(t, Write(t.Context(), "deep/../data", []string{"data"}, writeNew))
	for path, want := range map[string]string{"data": "old", "a/data": "new"} {
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s holds %q, want %q", path, got, want)
		}
	}
}

func TestClash(t *testing.T) {
	here := enterMaze(t)
	_, err := os.Stat("DATA")
	caseIsIgnored := err == nil
	for pair, want := range map[[2]string]bool{
		{"new", filepath.Join(here, "new")}: true,
		{"new", "dangling"}:                 true,
		{"new", "deep/../../new"}:           true,
		{"a/b/new", "deep/new"}:             true,
		{"data", "hard"}:                    true,
		{"new", "NEW"}:                      caseIsIgnored,
		{"new", "deep/../new"}:              false,
		{"new", "data"}:                     false,
		{os.DevNull, os.DevNull}:            false,
	} {
		if got := Clash(pair[0], pair[1]); got != want {
			t.Errorf("%q: got %v", pair, got)
		}
	}
}

func TestWouldLose(t *testing.T) {
	enterMaze(t)
	must(t, os.WriteFile("empty", nil, 0o666))
	for path, want := range map[string]bool{
		"data": true, "soft": true, "new": false, "empty": false, os.DevNull: false,
	} {
		if got := WouldLose(path, []byte("new")); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
	if WouldLose("data", []byte("old")) {
		t.Error("a file is lost to its own contents")
	}
}
