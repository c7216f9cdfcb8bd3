// Epic analyses, checks, simulates and fits compartmental models.
//
// Each command has a file of its own, which reads flags, calls an analysis and
// hands the result to a report.
package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"
	"syscall"
	"time"
)

// grace is how long a command may take to wind up after Ctrl-C.
const grace = 3 * time.Second

// exitGuard is locked for reading by work that must be wound up, however long that takes.
var exitGuard sync.RWMutex

// holdExit keeps the process alive after one Ctrl-C, until release is called.
func holdExit() (release func()) {
	exitGuard.RLock()
	// Ctrl-C also ends a reader such as tee, and the next note to it would end this process.
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	return func() {
		signal.Stop(brokenPipes)
		exitGuard.RUnlock()
	}
}

func main() {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() {
		stop() // so that a second Ctrl-C ends the process at once
		time.Sleep(grace)
		if !exitGuard.TryLock() {
			fmt.Fprintln(os.Stderr, "note: waiting for Slurm; another Ctrl-C quits now, but may leave the job running")
			exitGuard.Lock()
			time.Sleep(grace) // The command has yet to say how it ended.
		}
		os.Exit(exitUnfinished)
	})
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		// Left alone, a panic would exit with 2 and put the blame on the input.
		if fault := recover(); fault != nil {
			fmt.Fprintf(stderr, "epic: internal error: %v\nThis is a bug in epic. Please report it with the model and these lines.\n%s", fault, debug.Stack())
			code = exitUnfinished
		}
	}()
	a := &app{stdout: stdout, stderr: stderr}
	root := newRoot(a)
	root.SetArgs(args)
	// Cobra drops the errors of writing help, and gives those of completion scripts as bad usage.
	var help bytes.Buffer
	root.SetOut(&help)
	err := root.ExecuteContext(ctx)
	if err == nil && help.Len() > 0 {
		err = a.write(ctx, "", func(w io.Writer) error {
			_, err := help.WriteTo(w)
			return err
		})
	}
	return a.finish(err)
}
