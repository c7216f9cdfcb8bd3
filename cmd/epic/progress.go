package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

const (
	// barDelay spares quick commands a bar that would only flicker.
	barDelay = 500 * time.Millisecond
	// barPause keeps drawing from slowing the work down.
	barPause = 100 * time.Millisecond
	barCells = 30
)

// A progressBar is one line of a terminal that is drawn over and over. Its methods must not overlap.
type progressBar struct {
	terminal io.Writer
	hidden   bool
	due      time.Time // of the next drawing
	width    int       // of the longest line since the last wipe
}

// newProgressBar returns a bar that stays hidden unless w is a terminal.
func newProgressBar(w io.Writer) *progressBar {
	return &progressBar{terminal: w, hidden: !isTerminal(w), due: time.Now().Add(barDelay)}
}

func (b *progressBar) show(stage string, done, total int) {
	if b.hidden || time.Now().Before(b.due) {
		return
	}
	filled := int(barCells * float64(done) / float64(max(total, done, 1)))
	line := fmt.Sprintf("%s [%-*s] %d/%d", stage, barCells, strings.Repeat("=", filled), done, total)
	b.due = time.Now().Add(barPause)
	b.width = max(b.width, len(line))
	fmt.Fprintf(b.terminal, "\r%-*s", b.width, line)
}

// wipe clears the line, if anything has been drawn on it.
func (b *progressBar) wipe() {
	if b.width > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.width, "")
		b.width = 0
	}
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
