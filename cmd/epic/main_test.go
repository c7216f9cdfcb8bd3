package main

import (
	"strings"
	"syscall"
	"testing"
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
