package main

import (
	"strings"
	"syscall"
	"testing"
	"time"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestHelpOnAFullDisk(t *testing.T) {
	for _, line := range []string{"--help", "--version", "analyze --help", "completion bash"} {
		var stderr strings.Builder
		code := execute(t.Context(), strings.Fields(line), fullDisk{}, &stderr)
		if code != exitUnfinished || !strings.Contains(stderr.String(), "cannot write") {
			t.Errorf("epic %s: exit code %d, and %q", line, code, &stderr)
		}
	}
}

func TestANoteWipesTheProgressBar(t *testing.T) {
	var stderr strings.Builder
	a := newApp(&stderr, &stderr)
	a.bar.hidden, a.bar.due = false, time.Time{}
	a.Progress("fitting", 1, 3)
	a.Note("first")
	a.Note("second")
	bar := "fitting [==========                    ] 1/3"
	want := "\r" + bar + "\r" + strings.Repeat(" ", len(bar)) + "\rnote: first\nnote: second\n"
	if got := stderr.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
