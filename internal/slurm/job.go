package slurm

// This file follows a job by asking squeue about it. It does not use sacct, which needs an accounting database
// that a cluster may lack, so it remembers the last state that it saw of each task.

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Job is a submitted array.
type Job struct {
	ID      string
	cluster string // "" for the usual one

	states    map[int]state // the last that was seen of each task that squeue has listed alone
	forgotten bool          // whether squeue no longer knows the job
}

// A state is squeue's word for how a task stands.
type state string

const (
	pending   state = "PENDING"
	completed state = "COMPLETED"
)

func (s state) failed() bool {
	return slices.Contains([]state{
		"BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
	}, s)
}

// ended is false of an unknown state, since it is safer to wait than to submit a job again.
func (s state) ended() bool { return s == completed || s.failed() }

// An entry is a line of squeue: one task, or several that have not started.
type entry struct {
	id     string // such as 12_3 or 12_[4-9]
	state  state
	reason string // why it is pending
	script string
}

func (e entry) isLive() bool { return !e.state.ended() }

// list asks for all the tasks that Slurm remembers, which it does for some minutes after their end.
func (j *Job) list(ctx context.Context) ([]entry, error) {
	// The mark tells entries from other lines, such as the name of a cluster.
	const mark, fieldCount = "task ", 4
	var answer strings.Builder
	args := j.onCluster("--noheader", "--states=all", "--format="+mark+"%i|%T|%r|%o", "--jobs="+j.ID)
	_, err := call(ctx, &answer, "squeue", args...)
	// Of a job that ended long ago, squeue says that its number is invalid.
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return nil, err
	}
	var entries []entry
	for line := range strings.Lines(answer.String()) {
		text, isEntry := strings.CutPrefix(strings.TrimSpace(line), mark)
		if isEntry {
			fields := make([]string, fieldCount)
			copy(fields, strings.SplitN(text, "|", fieldCount))
			e := entry{id: fields[0], state: state(fields[1]), reason: fields[2], script: fields[3]}
			entries = append(entries, e)
		}
	}
	return entries, nil
}

func (j *Job) onCluster(args ...string) []string {
	if j.cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + j.cluster}, args...)
}

const (
	// The queue is asked less and less often, to spare a controller that many share.
	firstPause, longestPause = 500 * time.Millisecond, 30 * time.Second
	// lookPause is the shortest time between two looks at the disk, which cost the controller nothing.
	lookPause = 250 * time.Millisecond
	// There are up to looksPerPause of those between two questions to the queue.
	looksPerPause = 10
	// maxFailures bounds the questions in a row that a busy controller may leave unanswered.
	maxFailures = 10
)

// Wait returns once the job has ended, or sooner if done, which it calls often, reports true. It
// calls waiting once with each reason for which tasks are pending. If ctx ends first, the job goes on.
func (j *Job) Wait(ctx context.Context, done func() bool, waiting func(reason string)) error {
	pause, failures := firstPause, 0
	told := map[string]bool{"": true, "None": true} // Slurm says None until it has looked at a job.
	due := time.Now().Add(pause)                    // of the next question
	for !done() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(max(lookPause, pause/looksPerPause)):
		}
		if time.Now().Before(due) {
			continue
		}
		entries, err := j.list(ctx)
		pause = min(pause*3/2, longestPause)
		due = time.Now().Add(pause)
		if err != nil {
			failures++
			if failures > maxFailures {
				return fmt.Errorf("job %s cannot be followed, and may still be running: %w", j.ID, err)
			}
			continue
		}
		failures = 0
		j.remember(entries)
		if !slices.ContainsFunc(entries, entry.isLive) {
			return nil
		}
		for _, e := range entries {
			if e.state == pending && !told[e.reason] {
				told[e.reason] = true
				waiting(e.reason)
			}
		}
	}
	return nil
}

// remember keeps the state of each task that has an entry of its own.
func (j *Job) remember(entries []entry) {
	j.forgotten = len(entries) == 0
	if j.states == nil {
		j.states = map[int]state{}
	}
	for _, e := range entries {
		_, index, _ := strings.Cut(e.id, "_")
		if task, err := strconv.Atoi(strings.Trim(index, "[]")); err == nil {
			j.states[task] = e.state
		}
	}
}

// Failure returns Slurm's word for how a task failed, such as TIMEOUT, or "" if Wait saw no failure.
func (j *Job) Failure(task int) string {
	if !j.states[task].failed() {
		return ""
	}
	return string(j.states[task])
}

// MayHaveSucceeded reports whether, from what Wait saw, a task may have run to its end.
func (j *Job) MayHaveSucceeded(task int) bool {
	last, seen := j.states[task]
	if !seen || last == pending {
		// A task that is cancelled before it starts leaves no entry, while one that ran leaves one for a time.
		return j.forgotten
	}
	return !last.failed()
}

// Cancel ends the job, even if ctx has ended.
func (j *Job) Cancel(ctx context.Context) error {
	_, err := call(context.WithoutCancel(ctx), io.Discard, "scancel", j.onCluster(j.ID)...)
	return err
}
