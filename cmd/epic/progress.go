package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progress returns a function that draws a bar on standard error, if that is a
// terminal and the work has taken a while, and one that wipes the bar away.
// Calls must not overlap.
func (a *app) progress() (show func(stage string, done, total int), wipe func()) {
	const patience, pause, cells = 500 * time.Millisecond, 100 * time.Millisecond, 30
	onTerminal := isTerminal(a.stderr)
	due, width := time.Now().Add(patience), 0
	show = func(stage string, done, total int) {
		if !onTerminal || time.Now().Before(due) {
			return
		}
		bar := strings.Repeat("=", int(cells*float64(done)/float64(max(total, done, 1))))
		line := fmt.Sprintf("%s [%-*s] %d/%d", stage, cells, bar, done, total)
		due, width = time.Now().Add(pause), max(width, len(line))
		fmt.Fprintf(a.stderr, "\r%-*s", width, line)
	}
	wipe = func() {
		if width > 0 {
			fmt.Fprintf(a.stderr, "\r%*s\r", width, "")
		}
	}
	return show, wipe
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
