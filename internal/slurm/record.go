package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
)

// A Record is a file that names the last job of one script.
//
// sbatch itself writes the file, and shares the lock on it. So even if this process is killed
// during a submission, the next one waits for sbatch to end, and then learns of the job.
type Record struct {
	file   *os.File
	script string
}

// OpenRecord opens or creates the record of a script, and keeps other processes from it until Close.
func OpenRecord(ctx context.Context, path, script string) (*Record, error) {
	// The file is only appended to, so that reading it does not move the place where sbatch writes.
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	for !tryLock(file) {
		select {
		case <-ctx.Done():
			file.Close()
			return nil, ctx.Err()
		case <-time.After(lookPause):
		}
	}
	return &Record{file: file, script: script}, nil
}

// Close lets other processes open the record. It may be called again, to no effect.
func (r *Record) Close() {
	unlock(r.file)
	r.file.Close()
}

const (
	// receipt is the answer of sbatch: the number of the job, and its cluster if that is not the usual one.
	receipt = `(?m)^(?:Submitted batch job )?([0-9]+)(?:(?:;| on cluster )(\S+))?\s*$`
	// maxAnswer leaves room for a site's banner before the receipt.
	maxAnswer = 1 << 20
)

// read returns what sbatch answered, and the job that this names, if any.
func (r *Record) read() (job *Job, answer string, err error) {
	text, err := io.ReadAll(io.NewSectionReader(r.file, 0, maxAnswer))
	if err != nil {
		return nil, "", err
	}
	fields := match(receipt, string(text))
	if fields == nil {
		return nil, string(text), nil
	}
	return &Job{ID: fields[1], cluster: fields[2]}, string(text), nil
}

// Live returns the job of the record if that is still waiting or running, and otherwise nil.
func (r *Record) Live(ctx context.Context) (*Job, error) {
	job, _, err := r.read()
	if job == nil {
		return nil, err
	}
	entries, err := job.list(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot tell whether job %s still runs; if it does not, delete %s: %w",
			job.ID, r.file.Name(), err)
	}
	for _, e := range entries {
		if e.isLive() && r.owns(e) {
			return job, nil
		}
	}
	return nil, nil
}

// owns tells the record's job from a later one to which Slurm has given the same number.
func (r *Record) owns(e entry) bool {
	if e.script == "" || e.script == r.script {
		return true
	}
	ours, badOurs := os.Stat(r.script)
	theirs, badTheirs := os.Stat(e.script)
	return badOurs == nil && badTheirs == nil && os.SameFile(ours, theirs)
}

// Submit queues an array of the script, and returns the warnings of sbatch too. It goes on when ctx
// ends, since a job may be queued by then, and only its number allows it to be cancelled.
func (r *Record) Submit(ctx context.Context, a Array) (job *Job, warnings string, err error) {
	if err := r.file.Truncate(0); err != nil {
		return nil, "", err
	}
	warnings, failure := call(context.WithoutCancel(ctx), r.file, "sbatch", append(a.arguments(), r.script)...)
	job, answer, err := r.read()
	switch {
	case job != nil && failure != nil:
		return job, failure.Error(), nil
	case job != nil:
		return job, warnings, nil
	case failure != nil:
		return nil, "", explainRefusal(failure, a)
	}
	unknown := fmt.Errorf("sbatch gave no job number, but %q; squeue shows whether it queued a job all the same",
		answer)
	return nil, warnings, errors.Join(err, unknown)
}

// defaultMaxArraySize is the bound below which the numbers of tasks must lie, unless a site has changed it.
const defaultMaxArraySize = 1001

// explainRefusal adds the cause to sbatch's complaint about an array. The array is well formed, so it is too large.
func explainRefusal(failure error, a Array) error {
	if !strings.Contains(failure.Error(), "Invalid job array specification") {
		return failure
	}
	highest := a.Tasks[len(a.Tasks)-1]
	advice := "ask for fewer parts"
	if highest >= defaultMaxArraySize {
		advice = fmt.Sprintf("by default it is %d, which allows --slurm %d", defaultMaxArraySize, defaultMaxArraySize-1)
	}
	return fmt.Errorf("%w\nThis cluster allows no array of %d tasks. Their number must be below MaxArraySize, "+
		"which 'scontrol show config' gives; %s", failure, highest, advice)
}
