package slurm

// The user may pass any options on to sbatch. This file refuses or rewrites the few that would undo the
// array, or keep its number from being printed.

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
)

// sbatch takes any unambiguous start of a long option, and several short ones in a word, as in -HW.
const (
	// switches are the short options that take no value.
	switches = `[HOQsv]*`
	// throttle is the one form of --array that is allowed, which only limits the tasks that run at a time.
	throttle = `^--array=(%[1-9][0-9]*)$`
	// reserved are -a and --array, --wrap, -W and --wait, and --test-only.
	reserved = `^(-` + switches + `[aW].*|--(ar|arr|arra|array|wr|wra|wrap|wait|tes[-a-z]*)(=.*)?)$`
	// quiet is -Q or --quiet in a word of its own.
	quiet = `^(-Q+|--(qu|qui|quie|quiet))$`
	// bundle splits a word into its leading switches, among which Q may hide, and the rest.
	bundle = `^(-` + switches + `)(.*)$`
)

// match compiles its pattern on each call, so that other commands do not pay for it at start-up.
func match(pattern, text string) []string {
	return regexp.MustCompile(pattern).FindStringSubmatch(text)
}

// Check reports a machine without Slurm, and options that would undo the array or the waiting.
func Check(options []string) error {
	for _, option := range options {
		if match(reserved, option) != nil && match(throttle, option) == nil {
			return fmt.Errorf("the sbatch option %s cannot be used, because epic makes the array and waits for it; "+
				"--array=%%N runs N tasks at a time", option)
		}
	}
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%s was not found; run this on a login node of the cluster", tool)
		}
	}
	return nil
}

// An Array is a script to be run once for each of some tasks.
type Array struct {
	Name  string
	Tasks []int // in rising order
	// Each task's output goes to LogPrefix, its number, and ".log".
	LogPrefix string
	// Options are further options of sbatch, which win over the name and the logs.
	// Of --array only the form --array=%N is taken, which runs N tasks at a time.
	// --quiet is dropped, since it would withhold the number of the job.
	Options []string
}

// arguments returns the options of sbatch that submit the array.
func (a Array) arguments() []string {
	tasks := "--array=" + Ranges(a.Tasks)
	logs := strings.ReplaceAll(a.LogPrefix, "%", "%%") + "%a.log"
	var options []string
	for _, option := range a.Options {
		if limit := match(throttle, option); limit != nil {
			tasks += limit[1]
			continue
		}
		if match(quiet, option) != nil {
			continue
		}
		if short := match(bundle, option); short != nil {
			option = strings.ReplaceAll(short[1], "Q", "") + short[2]
		}
		options = append(options, option)
	}
	return append([]string{"--parsable", tasks, "--job-name=" + a.Name, "--output=" + logs}, options...)
}
