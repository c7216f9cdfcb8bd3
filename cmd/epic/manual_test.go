package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	fence = regexp.MustCompile("(?ms)^```(console|epi) ?(\\S*)\\n(.*?)^```")
	word  = regexp.MustCompile(`'[^']*'|\S+`)
)

// TestManual follows each page in an empty folder beside the examples. A block marked "epi NAME" is
// saved as that file. In one marked "console", each "$ epic" line is run, and must print the lines
// below it, among which "…" stands for any others.
func TestManual(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	pages := []string{"README.md"}
	for _, name := range strings.Fields(
		"tutorial analysis r0 closed-forms checking reports simulation figures bifurcations delays sweeps fitting sbml",
	) {
		pages = append(pages, "docs/"+name+".md")
	}
	for _, page := range pages {
		t.Run(page, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join(root, page))
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			if err := os.CopyFS("examples", os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			commands := 0
			for _, block := range fence.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1) {
				if block[1] == "console" {
					commands += followConsole(t, block[3])
				} else if err := os.WriteFile(block[2], []byte(block[3]), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			if commands == 0 {
				t.Error("the page has no commands")
			}
		})
	}
}

func followConsole(t *testing.T, console string) int {
	steps := strings.Split("\n"+console, "\n$ ")[1:]
	for _, step := range steps {
		command, want, _ := strings.Cut(step, "\n")
		args := word.FindAllString(strings.TrimPrefix(strings.TrimPrefix(command, "go run ./cmd/"), "epic"), -1)
		for i, arg := range args {
			args[i] = strings.Trim(arg, "'")
		}
		var out bytes.Buffer
		code := execute(t.Context(), args, &out, &out)
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)+"\n"), "…\n", `(?:.*\n)*`)
		matches := regexp.MustCompile(`\A` + pattern + `\z`).MatchString(strings.TrimSpace(out.String()) + "\n")
		if code > exitRefuted || !matches {
			t.Errorf("%s exits with %d and prints:\n%s", command, code, &out)
		}
	}
	return len(steps)
}
