package main

import (
	"encoding/csv"
	"errors"
	"flag"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the files that scripts compare with cmp")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"epic": main}) }

// TestScript runs testdata/script. Scripts find the examples in $EXAMPLES, and have these commands too:
//
//	exits CODE PROGRAM ARGS…        runs a program, which must exit with CODE
//	cell FILE ROW COLUMN WANT RTOL  compares a number in a CSV file; row 1 is the first of numbers, and -1 the last
func TestScript(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scriptExits, "cell": scriptCell},
	})
}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARGS…")
	}
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	// A crash has the exit code of unfinished work, and must not pass for that.
	if strings.Contains(ts.ReadFile("stderr"), "internal error") {
		ts.Fatalf("the program crashed")
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func scriptCell(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 5 {
		ts.Fatalf("usage: cell FILE ROW COLUMN WANT RTOL")
	}
	number := func(text string) float64 {
		x, err := strconv.ParseFloat(text, 64)
		ts.Check(err)
		return x
	}
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(args[0]))).ReadAll()
	ts.Check(err)
	row := int(number(args[1]))
	if row < 0 {
		row += len(rows)
	}
	if row < 1 || row >= len(rows) || !slices.Contains(rows[0], args[2]) {
		ts.Fatalf("there is no row %s in a column %s", args[1], args[2])
	}
	got, want := number(rows[row][slices.Index(rows[0], args[2])]), number(args[3])
	if !(math.Abs(got-want) <= number(args[4])*math.Abs(want)) {
		ts.Fatalf("%s is %v, want %v", args[2], got, want)
	}
}
