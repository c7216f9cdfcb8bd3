// Package slurm submits a job array and waits for it, through sbatch, squeue and scancel.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An Array is a script to be run once for each of some tasks.
type Array struct {
	Name   string
	Script string // the path
	Tasks  []int  // in rising order
	// Each task's output goes to LogPrefix, its number, and ".log".
	LogPrefix string
	// Options are further options of sbatch, which win over the name and the logs.
	// Of --array only the form --array=%N is taken, which runs N tasks at a time.
	Options []string
}

// A Job is a submitted array.
type Job struct {
	ID      string
	cluster []string // the option that names its cluster, if that is not the usual one
}

const (
	throttle = `^--array=(%[1-9][0-9]*)$`
	reserved = `^(-a.*|-W|--(array|wrap|wait|test-only)(=.*)?)$`
	receipt  = `(?m)^([0-9]+)(?:;(\S+))?\s*$`
)

// match compiles its pattern on each call, so that other commands do not pay for it at start-up.
func match(pattern, text string) []string {
	return regexp.MustCompile(pattern).FindStringSubmatch(text)
}

// Check reports a machine without Slurm, and options that would undo the array or the waiting.
func Check(options []string) error {
	for _, option := range options {
		if match(reserved, option) != nil && match(throttle, option) == nil {
			return fmt.Errorf("the sbatch option %s cannot be used, because epic makes the array and waits for it; --array=%%N runs N tasks at a time", option)
		}
	}
	for _, tool := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%s was not found; run this on a login node of the cluster", tool)
		}
	}
	return nil
}

// Submit queues an array.
func Submit(ctx context.Context, a Array) (*Job, error) {
	tasks := "--array=" + Ranges(a.Tasks)
	args := []string{"--job-name=" + a.Name, "--output=" + strings.ReplaceAll(a.LogPrefix, "%", "%%") + "%a.log"}
	for _, option := range a.Options {
		if limit := match(throttle, option); limit != nil {
			tasks += limit[1]
		} else {
			args = append(args, option)
		}
	}
	// An interruption must not lose the number of a job that has been queued.
	answer, err := call(context.WithoutCancel(ctx), "sbatch", slices.Concat([]string{"--parsable", tasks}, args, []string{a.Script})...)
	if err != nil {
		return nil, err
	}
	fields := match(receipt, answer)
	if fields == nil {
		return nil, fmt.Errorf("sbatch gave no job number, but %q", answer)
	}
	job := &Job{ID: fields[1]}
	if fields[2] != "" {
		job.cluster = []string{"--clusters=" + fields[2]}
	}
	return job, nil
}

const (
	// The queue is asked less and less often, to spare a controller that many share.
	firstPause, longestPause = 500 * time.Millisecond, 30 * time.Second
	lookPause                = 250 * time.Millisecond
	// maxFailures bounds the questions in a row that a busy controller may leave unanswered.
	maxFailures = 10
)

// Wait returns once the job has left the queue, or sooner if done, which it
// calls often, reports true. If ctx ends first, it cancels the job.
func (j *Job) Wait(ctx context.Context, done func() bool) error {
	pause, failures := firstPause, 0
	for due := time.Now().Add(pause); !done(); {
		select {
		case <-ctx.Done():
			_, err := call(context.WithoutCancel(ctx), "scancel", append(j.cluster, j.ID)...)
			if err != nil {
				return fmt.Errorf("interrupted, and job %s may still be running: %w", j.ID, err)
			}
			return ctx.Err()
		case <-time.After(max(lookPause, pause/10)):
		}
		if time.Now().Before(due) {
			continue
		}
		switch queued, err := j.queued(ctx); {
		case err == nil && !queued:
			return nil
		case err == nil:
			failures = 0
		case failures == maxFailures:
			return fmt.Errorf("job %s cannot be followed, and may still be running: %w", j.ID, err)
		default:
			failures++
		}
		pause = min(pause*3/2, longestPause)
		due = time.Now().Add(pause)
	}
	return nil
}

func (j *Job) queued(ctx context.Context) (bool, error) {
	answer, err := call(ctx, "squeue", append(j.cluster, "--noheader", "--format=task %i", "--jobs="+j.ID)...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // it ended long ago
		return false, nil
	}
	return strings.Contains(answer, "task "), err
}

// call runs one of Slurm's commands. Its error holds what the command said.
func call(ctx context.Context, tool string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Stderr = &complaint
	answer, err := cmd.Output()
	if said := strings.TrimSpace(complaint.String()); err != nil && said != "" {
		err = errors.New(said)
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", tool, err)
	}
	return string(answer), nil
}

// Ranges spells rising numbers as "1-3,7".
func Ranges(numbers []int) string {
	var ranges []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		text := strconv.Itoa(numbers[first])
		if last > first {
			text += "-" + strconv.Itoa(numbers[last])
		}
		ranges = append(ranges, text)
	}
	return strings.Join(ranges, ",")
}

// Quote returns words that a POSIX shell takes exactly as they are.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
