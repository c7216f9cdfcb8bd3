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
	os.Exit(execute(interruptible(), os.Args[1:], os.Stdout, os.Stderr))
}

// interruptible returns a context that ends at Ctrl-C and its kin. If the command has not wound up
// soon after, the process is ended for it, unless [holdExit] is in force.
func interruptible() context.Context {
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
	return ctx
}

// execute carries out a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		// Left alone, a panic would exit with 2 and put the blame on the input.
		if fault := recover(); fault != nil {
			fmt.Fprintf(stderr, "epic: internal error: %v\n", fault)
			fmt.Fprintln(stderr, "This is a bug in epic. Please report it with the model and these lines.")
			fmt.Fprintf(stderr, "%s", debug.Stack())
			code = exitUnfinished
		}
	}()
	a := newApp(stdout, stderr)
	root := newRoot(a)
	root.SetArgs(args)
	// Cobra drops the errors of writing help, and gives those of completion scripts as bad usage.
	var help bytes.Buffer
	root.SetOut(&help)
	err := root.ExecuteContext(ctx)
	if err == nil && help.Len() > 0 {
		err = a.writeBytes(ctx, stdoutPath, help.Bytes())
	}
	return a.finish(err)
}
